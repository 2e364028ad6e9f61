use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u32>) -> Next<u32> {
    next!(prev!(x) + hold!(n: u32))
}

fn main() {}
