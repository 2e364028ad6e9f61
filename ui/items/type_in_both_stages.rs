use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    struct Metres(u8);
    let early = Metres(n);
    next!(Metres(prev!(x)).0 + hold!(early.0: u8))
}

fn main() {}
