use staged::staged;

#[staged(late(x))]
fn sum(n: u8, (x, y): (u8, u8)) -> u8 {
    n + x + y
}

fn main() {}
