use staged::{staged, Next};

#[staged]
fn twice(x: Next<u8>) -> Next<u8> {
    let double = |x: Next<u8>| next!(prev!(x) * 2);
    next!(double(prev!(x)))
}

fn main() {}
