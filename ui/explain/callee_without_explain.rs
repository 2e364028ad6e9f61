use staged::{staged, Next};

#[staged]
fn scale(by: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) * hold!(by))
}

#[staged(explain)]
fn double(x: Next<u8>) -> Next<u8> {
    scale(2, x)
}

fn main() {}
