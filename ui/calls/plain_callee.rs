use staged::{staged, Next};

fn double(x: u8) -> u8 {
    x * 2
}

#[staged]
fn twice(x: Next<u8>) -> Next<u8> {
    double(x)
}

fn main() {}
