use staged::{staged, Next};

#[staged(alias = one, alias = other)]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
