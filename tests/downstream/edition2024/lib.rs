//! A user's crate in edition 2024, under strict lints, that calls staged functions of other crates.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub)]
#![deny(clippy::pedantic)]

#[path = "../strict.rs"]
pub mod strict;

#[cfg(test)]
mod tests;
