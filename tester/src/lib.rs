//! A differential tester for `staged`, which shares no code with it.
//!
//! ```text
//! seed → generate → [mutate] → print → batch → judge → [shrink]
//!                            ↘ reference ────↗
//! ```

pub mod ast;
pub mod batch;
pub mod campaign;
pub mod compare;
pub mod generate;
pub mod growth;
pub mod judge;
pub mod late;
pub mod mode;
mod mutate;
pub mod plain;
pub mod print;
pub mod reference;
pub mod shrink;
pub mod support;
pub mod toolchain;
pub mod transcript;
