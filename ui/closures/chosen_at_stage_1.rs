use staged::{staged, Next};

#[staged]
fn step(up: bool, x: Next<u8>) -> Next<u8> {
    let f = if up { |x: Next<u8>| next!(prev!(x) + 1) } else { |x: Next<u8>| next!(prev!(x) - 1) };
    f(x)
}

fn main() {}
