//! Code with no stage-2 part runs at stage 1 as written, and leaves nothing in the boundary.

use staged::{staged, Next};

#[staged]
fn double(verbose: bool, x: Next<u32>) -> Next<u32> {
    if verbose {
        announce();
    }
    next!(prev!(x) * 2)
}

fn announce() {}

fn main() {}
