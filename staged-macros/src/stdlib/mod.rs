//! All that the macro knows of std, as tables. It knows names only: what a name resolves to is a later layer's business.

pub mod constant;
pub mod functions;
pub mod impurity;
pub mod macros;
mod method_table;
pub mod methods;
mod newer_rows;
pub mod paths;
pub mod scalars;
pub mod signatures;
pub mod types;

pub use types::Class;
