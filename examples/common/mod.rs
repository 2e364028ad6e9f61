//! What the example languages share: program files, errors, lexing and the command line.
//!
//! Each language includes it with `#[path = "../common/mod.rs"] mod common;`.

// No one language uses every helper.
#![allow(dead_code)]

pub mod driver;
pub mod error;
pub mod lex;
pub mod source;

#[cfg(test)]
mod tests;
