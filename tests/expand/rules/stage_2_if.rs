//! A stage-2 `if` is a product: stage 1 speculates both arms, and stage 2 decides.

use staged::{staged, Next};

#[staged]
fn pick(low: u32, high: u32, flag: Next<bool>) -> Next<u32> {
    next!(if prev!(flag) { hold!(low) } else { hold!(high) })
}

fn main() {}
