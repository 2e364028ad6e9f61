use staged::{staged, Next};

#[staged(memo(limit = "many"))]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
