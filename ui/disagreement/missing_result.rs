use staged::{staged, Next};

#[staged]
fn successor(x: Next<u8>) -> Next<u8> {
    next!(prev!(x) + 1);
}

fn main() {}
