//! The tree of a function body, and what can be told of it from its form alone.

pub mod ancestry;
mod children;
pub mod markers;
pub mod template;
pub mod tree;
