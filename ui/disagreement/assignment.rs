use staged::{staged, Next};

#[staged]
fn total(n: u8, x: Next<u8>) -> Next<u8> {
    let mut sum = 0;
    sum = next!(prev!(x) + hold!(n));
    next!(prev!(x) + hold!(sum: u8))
}

fn main() {}
