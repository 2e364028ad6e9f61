//! Rewrites that keep the plain meaning of a body. Later layers decide where to apply them.

pub mod arms;
pub mod attempts;
pub mod branches;
pub mod combinators;
pub mod control;
pub mod generalize;
mod inline;
pub mod labels;
pub mod limits;
pub mod macros;
pub mod normal;
pub mod optionals;
pub mod order;
pub mod results;
pub mod traversal;
