//! Rewrites that keep the plain meaning of a body.

pub mod generalize;
pub mod sugar;
