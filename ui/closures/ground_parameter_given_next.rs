use staged::{staged, Next};

#[staged]
fn apply(f: impl Fn(u8) -> u8, x: Next<u8>) -> Next<u8> {
    f(x)
}

fn main() {}
