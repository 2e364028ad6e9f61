//! Split one function into a stage that prepares and a stage that runs.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod markers;

pub use staged_macros::staged;
pub use staged_runtime::{LimitExceeded, Next};

#[doc(hidden)]
pub use staged_runtime::__private;
