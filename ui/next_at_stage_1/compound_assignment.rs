use staged::{staged, Next};

#[staged]
fn add(n: u32, mut x: Next<u32>) -> Next<u32> {
    x += n;
    x
}

fn main() {}
