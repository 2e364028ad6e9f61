//! What one would write by hand in place of each staged function.

pub mod boxed_closures;
pub mod boxed_formula;
pub mod boxed_tree;
pub mod kmp;
pub mod match_loop;
