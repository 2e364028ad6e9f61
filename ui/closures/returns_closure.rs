use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    let adder = |n: u8| move |x: Next<u8>| next!(prev!(x) + hold!(n));
    adder(n)(x)
}

fn main() {}
