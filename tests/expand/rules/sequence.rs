//! A sequence is a product. A `Next` variable is an ordinary variable of stage 2.

use staged::{staged, Next};

#[staged]
fn line(slope: u32, base: u32, x: Next<u32>) -> Next<u32> {
    let scaled = next!(prev!(x) * hold!(slope));
    next!(prev!(scaled) + hold!(base))
}

fn main() {}
