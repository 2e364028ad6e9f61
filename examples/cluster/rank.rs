//! How many numbers are below a limit, with the numbers early and the limit late.

use staged::{staged, Next};

/// Stage 1 sorts the numbers into a balanced search tree, and stage 2 walks it.
#[staged(serde)]
pub fn below(mut numbers: Vec<i32>, limit: Next<i32>) -> Next<usize> {
    numbers.sort_unstable();
    search(&numbers, limit)
}

#[staged(serde)]
fn search(sorted: &[i32], limit: Next<i32>) -> Next<usize> {
    if sorted.is_empty() {
        return next!(0);
    }
    let middle = sorted.len() / 2;
    next!(if hold!(sorted[middle]) < prev!(limit) {
        hold!(middle + 1) + prev!(search(&sorted[middle + 1..], limit))
    } else {
        prev!(search(&sorted[..middle], limit))
    })
}
