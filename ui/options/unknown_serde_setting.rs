use staged::{staged, Next};

#[staged(serde(revision = 2))]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
