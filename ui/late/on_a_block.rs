use staged::staged;

#[staged(late(x))]
mod sums {
    pub fn add(n: u8, x: u8) -> u8 {
        n + x
    }
}

fn caller() -> u8 {
    sums::add(1, 2)
}

fn main() {}
