//! Every decision about the generated code.

pub mod generics;
pub mod program;
pub mod recursion;
pub mod shape;
pub mod tail;
