use staged::{staged, Next};

#[staged(memo(limit = 0))]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
