//! The compiler behind the [`staged`](https://docs.rs/staged) crate, which is the one to depend on.

#![forbid(unsafe_code)]

mod check;
mod compile;
mod emit;
mod error;
mod excerpt;
mod generalize;
mod generics;
mod infer;
#[cfg(feature = "residual")]
mod lift;
mod lower;
mod names;
mod options;
mod program;
mod recursion;
mod shape;
mod source;
mod tail;
mod template;
mod term;
#[cfg(test)]
mod testing;
mod tokens;
mod tree;
mod ty;
mod visit_mut;

use proc_macro::TokenStream;

/// Splits a function, or the functions of an `impl` block or an inline module, into two stages.
#[proc_macro_attribute]
pub fn staged(arguments: TokenStream, item: TokenStream) -> TokenStream {
    compile::staged(arguments.into(), item.into()).into()
}

/// Writes a struct or an enum as its own constructor, so that `residual` can hold it.
///
/// The type's name and its fields must be in reach where the residual source is included. `#[lift(crate = path)]`
/// gives the path of a renamed or re-exported `staged`.
#[cfg(feature = "residual")]
#[proc_macro_derive(Lift, attributes(lift))]
pub fn derive_lift(item: TokenStream) -> TokenStream {
    lift::derive(item.into()).into()
}

/// `#[staged]` once more, after rustc has decided a `cfg` inside the item.
#[doc(hidden)]
#[proc_macro]
pub fn again(input: TokenStream) -> TokenStream {
    compile::again(input.into()).into()
}
