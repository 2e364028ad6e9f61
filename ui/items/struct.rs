use staged::{staged, Next};

#[staged]
struct Cell {
    value: Next<u8>,
}

fn main() {}
