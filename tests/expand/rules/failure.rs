//! A failure of stage 1 wraps the boundary, and leaves no trace in it or in stage 2.

use staged::{staged, Next};

#[staged]
fn shift(bits: u32, x: Next<u32>) -> Option<Next<u32>> {
    let factor: u32 = 1u32.checked_shl(bits)?;
    Some(next!(prev!(x) * hold!(factor)))
}

fn main() {}
