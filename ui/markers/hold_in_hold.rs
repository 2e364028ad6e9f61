use staged::{staged, Next};

#[staged]
fn constant(n: u8) -> Next<u8> {
    next!(hold!(hold!(n)))
}

fn main() {}
