//! A staged call is a field that has the callee's boundary. Each stage calls its own half.

use staged::{staged, Next};

#[staged]
fn double(x: Next<u32>) -> Next<u32> {
    next!(prev!(x) * 2)
}

#[staged]
fn quadruple(x: Next<u32>) -> Next<u32> {
    double(double(x))
}

fn main() {}
