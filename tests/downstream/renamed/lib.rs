//! A user's `no_std` crate that knows `staged` by another name.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub)]
#![deny(clippy::pedantic)]

use two_stage::{staged, Next};

/// Adds every term.
#[staged(crate = two_stage)]
#[must_use]
pub fn add_all(terms: &[u32], mut x: Next<u32>) -> Next<u32> {
    for &term in terms {
        two_stage::next!(prev!(x) += hold!(term));
    }
    x
}

/// Steps round a ring of three states.
#[staged(memo, crate = ::two_stage)]
#[must_use]
pub fn ring(state: u8, steps: Next<u32>) -> Next<u8> {
    next!(match prev!(steps) {
        0 => hold!(state),
        steps => prev!(ring((state + 1) % 3, next!(steps - 1))),
    })
}

#[test]
fn generated_code_reaches_the_renamed_crate() {
    assert_eq!(add_all::stage1(&[1, 2]).stage2(3), 6);
    assert_eq!(ring::stage1(0).stage2(7), 1);
}
