use staged::{staged, Next};

#[staged]
fn constant<T: Clone>(value: T) -> Next<T> {
    hold!(value)
}

#[staged]
fn one() -> Next<u8> {
    constant(1)
}

fn main() {}
