use staged::{staged, Next};

#[staged]
fn twice(x: Next<u8>) -> Next<(u8, u8)> {
    (x, x)
}

fn main() {}
