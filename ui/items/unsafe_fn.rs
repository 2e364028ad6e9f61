use staged::{staged, Next};

#[staged]
unsafe fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
