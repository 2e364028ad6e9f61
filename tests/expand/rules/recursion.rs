//! A recursive call is a link to a node, and all nodes lie in one `Vec`.

use staged::{staged, Next};

#[staged]
fn power(base: Next<u32>, exp: u32) -> Next<u32> {
    if exp == 0 {
        next!(1)
    } else {
        next!(prev!(base) * prev!(power(base, exp - 1)))
    }
}

fn main() {}
