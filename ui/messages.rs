//! Each case makes one mistake, and the `.stderr` beside it is all that the user sees.
//!
//! `TRYBUILD=overwrite cargo test -p staged-ui` rewrites the messages.

#[test]
fn each_mistake_gets_its_message() {
    trybuild::TestCases::new().compile_fail("*/*.rs");
}
