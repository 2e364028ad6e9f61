use staged::{staged, Next};

#[staged]
fn first(items: impl Iterator<Item = Next<u8>>) -> Next<u8> {
    next!(0)
}

fn main() {}
