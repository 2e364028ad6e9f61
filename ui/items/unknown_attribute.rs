use staged::{staged, Next};

#[staged]
#[no_mangle]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {}
