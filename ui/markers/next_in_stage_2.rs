use staged::{staged, Next};

#[staged]
fn one() -> Next<u8> {
    next!(next!(1))
}

fn main() {}
