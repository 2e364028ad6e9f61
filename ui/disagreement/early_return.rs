use staged::{staged, Next};

#[staged]
fn scale(n: u8, x: Next<u8>) -> Next<u8> {
    if n == 0 {
        return 0;
    }
    next!(prev!(x) * hold!(n))
}

fn main() {}
