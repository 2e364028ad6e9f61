use staged::{staged, Next};

#[staged]
fn twice(x: Next<u8>) -> Next<u8> {
    let double = |n: u8| n * 2;
    double(x)
}

fn main() {}
