//! What is declared: signatures, definitions and types, and what a name refers to.

mod attributes;
mod definitions;
mod erase;
pub mod options;
mod owner;
mod signature;
mod source;
pub mod ty;

pub use attributes::AttributeRole;
pub use definitions::{argument_for, parameter_name, type_name, Data, Definitions, PlainFunction};
pub use erase::{erase_types, plain_name};
pub use owner::Owner;
pub use signature::{name_elided, Signature, BOUNDARY_LIFETIME};
pub use source::{Function, FunctionId, Source};
