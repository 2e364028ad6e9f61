//! Rewrites that keep the plain meaning of a body. Later layers decide where to apply them.

pub mod branches;
pub mod combinators;
pub mod control;
pub mod generalize;
mod inline;
pub mod normal;
pub mod results;
pub mod traversal;
