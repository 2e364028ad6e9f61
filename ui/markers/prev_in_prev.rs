use staged::{staged, Next};

#[staged]
fn double(x: Next<u8>) -> Next<u8> {
    next!(prev!(x) * 2)
}

#[staged]
fn odd(x: Next<u8>) -> Next<u8> {
    next!(prev!(double(prev!(x))) + 1)
}

fn main() {}
