use staged::staged;
use std::cell::Cell;

#[staged(late(text))]
fn is_current(current: &Cell<&str>, text: &str) -> bool {
    current.get() == text
}

fn main() {}
