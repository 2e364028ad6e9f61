use staged::staged;

#[staged(late)]
fn add(n: u8, x: u8) -> u8 {
    n + x
}

fn caller() -> u8 {
    add(1, 2)
}

fn main() {}
