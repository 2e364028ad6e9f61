//! A function parameter splits like a function, and its boundary is a type parameter.

use staged::{staged, Next};

#[staged]
fn apply(f: impl Fn(u32, Next<u32>) -> Next<u32>, x: Next<u32>) -> Next<u32> {
    f(1, x)
}

fn main() {}
