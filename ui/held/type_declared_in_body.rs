use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    struct Metres(u8);
    let early: Metres = Metres(n);
    next!(prev!(x) + hold!(early).0)
}

fn main() {}
