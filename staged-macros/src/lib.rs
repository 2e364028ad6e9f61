//! The compiler behind the `staged` crate.
