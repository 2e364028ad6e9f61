#[path = "../common/mod.rs"]
mod common;

type Weight = u32;

fn main() {
    print!("{}", common::held_size());
}
