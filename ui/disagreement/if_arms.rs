use staged::{staged, Next};

#[staged]
fn scale(n: u8, x: Next<u8>) -> Next<u8> {
    let scaled = if n == 0 { 0 } else { x };
    next!(prev!(scaled) * hold!(n))
}

fn main() {}
