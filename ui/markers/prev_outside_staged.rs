use staged::{prev, Next};

fn same(x: Next<u8>) -> Next<u8> {
    prev!(x)
}

fn main() {}
