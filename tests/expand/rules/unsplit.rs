//! `unsplit` adds the plain function, with the markers erased.

use staged::{staged, Next};

#[staged(unsplit)]
fn scale(factor: u32, x: Next<u32>) -> Next<u32> {
    next!(prev!(x) * hold!(factor))
}

fn main() {}
