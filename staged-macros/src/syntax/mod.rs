//! The tree of a function body, and what can be told of it from its form alone.

pub mod ancestry;
pub mod builder;
mod children;
pub mod form;
pub mod hidden;
pub mod markers;
pub mod patterns;
pub mod template;
pub mod tree;
