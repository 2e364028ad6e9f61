use staged::{staged, Next};

#[staged]
fn first(pair: Next<(u8, u8)>) -> Next<u8> {
    pair.0
}

fn main() {}
