//! The inferred functions whose boundaries are in `v1/`. Their tokens must never change.

pub mod generated_tokens;
pub mod receivers;
pub mod result_types;
pub mod rewrites;
pub mod unknown_methods;
