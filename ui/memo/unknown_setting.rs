use staged::{staged, Next};

#[staged(memo(max = 2))]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
