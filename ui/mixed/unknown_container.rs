use staged::{staged, Next};

#[staged]
fn first(names: std::collections::HashMap<u8, Next<u8>>) -> Next<u8> {
    next!(0)
}

fn main() {}
