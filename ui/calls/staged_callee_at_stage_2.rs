use staged::{staged, Next};

#[staged]
fn count(n: u8, x: Next<u8>) -> Next<u8> {
    if n == 0 {
        return x;
    }
    next!(1 + count(hold!(n - 1), prev!(x)))
}

fn main() {}
