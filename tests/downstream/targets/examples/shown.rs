#[path = "../common/mod.rs"]
mod common;

type Weight = u128;

fn main() {
    assert_eq!(common::held_size(), 16);
}

#[test]
fn an_example_reads_its_own_source() {
    main();
}
