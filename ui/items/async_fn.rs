use staged::{staged, Next};

#[staged]
async fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
