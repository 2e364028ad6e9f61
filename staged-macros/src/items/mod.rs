//! What is declared: signatures, definitions and types, and what a name refers to.

mod attributes;
mod definitions;
mod erase;
mod instance;
pub mod namesakes;
pub mod options;
mod owner;
pub mod purity;
pub mod reading;
mod resolve;
mod sight;
#[cfg(test)]
mod sight_tests;
mod signature;
mod source;
pub mod traits;
pub mod ty;
mod variance;

pub use attributes::AttributeRole;
pub use definitions::{argument_for, as_argument, parameter_name, type_name, Data, Definitions, PlainFunction};
pub use erase::{erase_types, plain_name, PlainItem};
pub use namesakes::Namesake;
pub use owner::Owner;
pub use purity::Purity;
pub use resolve::{PathFit, Resolver};
pub use sight::Sight;
pub use signature::{name_elided, receiver_type, Param, Signature, BOUNDARY_LIFETIME};
pub use source::{Elisions, Function, FunctionId, Source, RECEIVER_HELPER};
pub use traits::Answer;
