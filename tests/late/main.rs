//! `late`: one line on a plain function, which stays as it is and gains the two stages.

#![deny(warnings)]

#[macro_use]
#[path = "../agreement.rs"]
mod agreement;

mod by_address;
mod compiler;
mod effects;
mod ending;
mod guards;
mod lints;
mod marked_code;
mod owned;
mod panics;
#[allow(deprecated, reason = "these functions are too small to have early work")]
mod parameters;
#[allow(deprecated, reason = "these functions are too small to have early work")]
mod plain_function;
mod reading;
#[allow(deprecated, reason = "these functions are too small to have early work")]
mod receivers;
mod rewrites;

use staged_tests::work::counted;

/// With a signature in this crate, where the macro can read it.
fn work<T>(value: T) -> T {
    staged_tests::work::work(value)
}
