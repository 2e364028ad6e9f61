use staged::staged;

#[staged(late(x), serde)]
fn add(n: u8, x: u8) -> u8 {
    n + x
}

fn main() {}
