use staged::staged;

#[staged(late(x))]
fn add(n: u8, x: staged::Next<u8>) -> u8 {
    n + x
}

fn main() {}
