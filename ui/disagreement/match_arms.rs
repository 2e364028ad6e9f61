use staged::{staged, Next};

#[staged]
fn scale(n: u8, x: Next<u8>) -> Next<u8> {
    match n {
        0 => 0,
        1 => x,
        _ => next!(prev!(x) * hold!(n)),
    }
}

fn main() {}
