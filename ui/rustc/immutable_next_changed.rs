use staged::{staged, Next};

#[staged]
fn bump(x: Next<u8>) -> Next<u8> {
    next!(prev!(x) += 1);
    x
}

fn main() {}
