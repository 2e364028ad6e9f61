use staged::{hold, Next};

fn one() -> Next<u8> {
    hold!(1)
}

fn main() {}
