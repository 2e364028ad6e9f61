//! The other files of a program's crate. The tester only copies them, beside each batch.

#![allow(warnings)]

#[macro_use]
mod macros;

pub mod decoys;
pub mod driver;
pub mod effects;
pub mod helpers;
#[path = "model.rs"]
pub mod types;

pub mod prelude {
    pub use super::effects::*;
    pub use super::helpers::*;
    pub use crate::library::types::{Config, Fail, Fatal, Op, Row, Rule, Rules, Table, Tree};
}
