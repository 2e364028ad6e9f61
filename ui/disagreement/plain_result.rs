use staged::{staged, Next};

#[staged]
fn constant(n: u8) -> Next<u8> {
    n
}

fn main() {}
