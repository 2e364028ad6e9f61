//! A stage-2 tail call is a loop.

use staged::{staged, Next};

#[staged]
fn add_down(n: u32, sum: Next<u32>) -> Next<u32> {
    if n == 0 {
        sum
    } else {
        add_down(n - 1, next!(prev!(sum) + hold!(n)))
    }
}

fn main() {}
