//! A stage-1 loop stores an entry for each iteration that has stage-2 work.

use staged::{staged, Next};

#[staged]
fn add_all(terms: &[u32], mut x: Next<u32>) -> Next<u32> {
    for &term in terms {
        if term != 0 {
            next!(prev!(x) += hold!(term));
        }
    }
    x
}

fn main() {}
