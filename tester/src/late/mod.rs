//! Plain Rust for `#[staged(late(…))]` that provokes speculation, tested against the same function without it.
//!
//! ```text
//! seed → generate (forms) → print twice (library) → batch → judge → report → [shrink]
//! ```
//!
//! The programs keep to what `late` assumes: a helper that can panic on early data is always behind an early guard.

mod forms;
pub mod generate;
pub mod judge;
mod names;
pub mod print;
pub mod program;
pub mod report;
