use staged::{staged, Next};

#[staged]
fn add(x: Next<u8>, y: Next<u8>) -> Next<u8> {
    x + y
}

fn main() {}
