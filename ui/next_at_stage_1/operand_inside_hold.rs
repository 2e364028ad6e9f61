use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    next!(hold!(n + x))
}

fn main() {}
