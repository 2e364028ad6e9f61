//! From syn's syntax to the source and its trees. What is not a valid item, option or attribute is reported here.

mod attributes;
mod body;
mod cfg;
mod coarsen;
mod control;
mod expectations;
mod hidden;
mod imports;
mod item;
#[cfg(test)]
mod item_tests;
mod late;
mod macro_rules;
mod macros;
mod nesting;
pub mod options;
mod repair;
mod scope;
mod splice;
#[cfg(test)]
mod tests;

pub use attributes::check as check_attributes;
pub use body::{body, item_names};
pub use cfg::ask_rustc;
pub use late::kept;
pub use macros::parenthesize_groups;
pub use nesting::check as check_nesting;
pub use repair::refused;
