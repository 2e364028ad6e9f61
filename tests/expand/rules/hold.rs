//! `hold!` is a field: stage 1 fills it and stage 2 reads it.

use staged::{staged, Next};

#[staged]
fn scale(factor: u32, x: Next<u32>) -> Next<u32> {
    next!(prev!(x) * hold!(factor))
}

fn main() {}
