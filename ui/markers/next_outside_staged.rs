use staged::{next, Next};

fn one() -> Next<u8> {
    next!(1)
}

fn main() {}
