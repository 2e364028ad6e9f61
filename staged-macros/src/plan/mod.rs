//! Every decision about the generated code. [`program::Program::new`] makes them in order.

pub mod bounds;
mod callees;
pub mod constness;
pub mod field_types;
pub mod fixed_lifetimes;
mod frames;
pub mod generics;
pub mod leaves;
mod lifetimes;
pub mod names;
pub mod program;
pub mod recursion;
pub mod shape;
pub mod specialize;
pub mod tail;
pub mod walk;
