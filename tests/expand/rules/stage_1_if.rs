//! A stage-1 `if` is a sum: stage 1 decides, and stage 2 matches on the tag.

use staged::{staged, Next};

#[staged]
fn scale(factor: u32, x: Next<u32>) -> Next<u32> {
    if factor == 1 {
        x
    } else {
        next!(prev!(x) * hold!(factor))
    }
}

fn main() {}
