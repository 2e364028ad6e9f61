//! Callees in a crate that has no `std` and no dependency on `serde`.
//!
//! Frozen: the files in `../v1` carry fingerprints of these tokens.

#![no_std]
#![deny(warnings, clippy::pedantic)]

use staged::{staged, Next};

#[rustfmt::skip]
#[staged(serde)]
pub fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if exp == 0 {
        next!(1)
    } else if exp % 2 == 1 {
        next!(prev!(base).wrapping_mul(prev!(power(base, exp - 1))))
    } else {
        power(next!(prev!(base).wrapping_mul(prev!(base))), exp / 2)
    }
}

/// Recursive, so that a closure's boundary ends up inside its nodes.
#[rustfmt::skip]
#[staged(serde(version = 3))]
pub fn sum(count: usize, term: &impl Fn(usize) -> Next<i64>) -> Next<i64> {
    match count.checked_sub(1) {
        None => next!(0),
        Some(last) => next!(prev!(term(last)).wrapping_add(prev!(sum(last, term)))),
    }
}

pub struct Line {
    pub slope: i64,
    pub offset: i64,
}

#[rustfmt::skip]
#[staged(serde)]
impl Line {
    pub fn at(&self, x: Next<i64>) -> Next<i64> {
        next!(hold!(self.slope: i64).wrapping_mul(prev!(x)).wrapping_add(hold!(self.offset: i64)))
    }
}
