use staged::{staged, Next};

#[staged]
fn later(x: Next<Next<u8>>) -> Next<u8> {
    next!(0)
}

fn main() {}
