//! Tools that know nothing of staging.

pub mod error;
pub mod excerpt;
pub mod graph;
pub mod ids;
pub mod names;
pub mod token_key;
pub mod tokens;
pub mod visit_mut;
