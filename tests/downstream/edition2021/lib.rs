//! A user's crate in edition 2021, under strict lints.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub)]
#![deny(clippy::pedantic)]

#[path = "../strict.rs"]
pub mod strict;
