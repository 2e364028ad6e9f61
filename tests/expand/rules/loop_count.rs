//! A loop whose entries are empty stores only their number.

use staged::{staged, Next};

#[staged]
fn square(times: u32, mut x: Next<u32>) -> Next<u32> {
    for _ in 0..times {
        next!(prev!(x) *= prev!(x));
    }
    x
}

fn main() {}
