use staged::{staged, Next};

#[staged]
fn first(pair: Next<(u8, u8)>) -> Next<u8> {
    let (a, _) = pair;
    a
}

fn main() {}
