//! Plain Rust that is written to mislead the macro, tested against the same body without the attribute.
//!
//! ```text
//! seed → generate (forms, fixtures) → print twice → batch → judge → report → [shrink]
//! ```
//!
//! No program can panic on early data alone or log without its late `log`, so every difference is a fault.

pub(crate) mod fixtures;
mod forms;
pub mod generate;
pub mod judge;
pub mod kind;
pub mod print;
pub mod program;
pub mod report;
pub mod shrink;
