use staged::{staged, Next};

#[staged]
fn add(n: u32, x: Next<u32>) -> Next<u32> {
    x + n
}

fn main() {}
