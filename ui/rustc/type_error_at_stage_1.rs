use staged::{staged, Next};

#[staged(unsplit)]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    let doubled: u8 = "two";
    next!(prev!(x) + hold!(n * doubled))
}

fn main() {}
