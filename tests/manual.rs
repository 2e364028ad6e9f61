//! Runs the examples in the manual and the README, which need every feature of `staged` and a serde format.

#[cfg(doctest)]
#[path = "../src/manual.rs"]
mod manual;

pub mod work;
