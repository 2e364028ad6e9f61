#[path = "common/mod.rs"]
mod common;

type Weight = u16;

fn main() {
    assert_eq!(common::held_size(), 2);
}
