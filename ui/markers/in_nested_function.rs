use staged::{staged, Next};

#[staged]
fn outer(x: Next<u8>) -> Next<u8> {
    fn inner() -> u8 {
        next!(1)
    }
    next!(prev!(x) + inner())
}

fn main() {}
