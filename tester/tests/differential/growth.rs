//! The size of an expansion.

use staged_tester::growth::{Shape, SIZES};

use crate::toolchain;

#[test]
fn ten_times_the_branches_expand_to_at_most_twelve_times_the_tokens() {
    let toolchain = toolchain();
    for shape in Shape::ALL {
        let [few, many] = SIZES.map(|branches| shape.tokens(&toolchain, branches).unwrap());
        assert!(few < many && many <= 12 * few, "{shape:?}: {few} tokens, then {many}");
    }
}
