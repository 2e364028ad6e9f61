//! Rewrites that keep the plain meaning of a body. Later layers decide where to apply them.

pub mod branches;
pub mod combinators;
pub mod control;
pub mod generalize;
mod inline;
pub mod macros;
pub mod normal;
pub mod order;
pub mod results;
pub mod traversal;
