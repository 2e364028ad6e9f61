//! What the example languages share: program files, errors, lexing, environments, types and
//! the command line.
//!
//! Each language includes it with `#[path = "../common/mod.rs"] mod common;`.

// No one language uses every helper.
#![allow(dead_code)]

pub mod arguments;
pub mod driver;
pub mod env;
pub mod error;
pub mod lex;
pub mod source;
pub mod stack;
pub mod unify;

#[cfg(test)]
mod tests;
