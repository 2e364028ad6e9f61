use staged::{staged, Next};

#[staged]
fn first(x: Next<u8>) -> Next<u8> {
    let both = [x, x];
    next!(both[0])
}

fn main() {}
