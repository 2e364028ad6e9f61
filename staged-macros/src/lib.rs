//! The compiler behind the [`staged`](https://docs.rs/staged) crate, which is the one to depend on.

#![forbid(unsafe_code)]

mod check;
mod compile;
mod emit;
mod error;
mod generalize;
mod generics;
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

use proc_macro::TokenStream;

/// Splits a function, or the functions of an `impl` block or an inline module, into two stages.
#[proc_macro_attribute]
pub fn staged(arguments: TokenStream, item: TokenStream) -> TokenStream {
    compile::staged(arguments.into(), item.into()).into()
}
