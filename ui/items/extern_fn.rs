use staged::{staged, Next};

#[staged]
extern "C" fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
