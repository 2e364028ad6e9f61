use staged::{staged, Next};

#[staged]
fn measure(n: u8, x: Next<u8>) -> (u8, Next<u8>) {
    let pair = (x, n);
    pair
}

fn main() {}
