//! A stage-1 `return` is a sum of leaving and going on.

use staged::{staged, Next};

#[staged]
fn divide(by: u32, x: Next<u32>) -> Next<u32> {
    if by == 0 {
        return next!(0);
    }
    next!(prev!(x) / hold!(by))
}

fn main() {}
