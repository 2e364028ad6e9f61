#[path = "../../common/mod.rs"]
mod common;

type Weight = u64;

#[test]
fn a_test_reads_its_own_source() {
    assert_eq!(common::held_size(), 8);
}

#[test]
fn a_library_reads_its_own_source() {
    assert_eq!(downstream_targets::held_size(), 1);
}

#[test]
fn a_binary_reads_its_own_source() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_downstream-targets")).output().unwrap();
    assert_eq!(output.stdout, b"4");
}
