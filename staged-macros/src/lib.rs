//! The compiler behind the [`staged`](https://docs.rs/staged) crate, which is the one to depend on.

#![forbid(unsafe_code)]

mod backends;
mod check;
mod compile;
mod desugar;
mod emit;
mod infer;
mod items;
mod lower;
mod plan;
mod stdlib;
mod syntax;
#[cfg(test)]
mod testing;
mod typing;
mod util;

use proc_macro::TokenStream;

/// Splits a function, or the functions of an `impl` block or an inline module, into two stages.
#[proc_macro_attribute]
pub fn staged(arguments: TokenStream, item: TokenStream) -> TokenStream {
    if !backends::editor::is_asking() {
        return compile::staged(arguments.into(), item.into()).into();
    }
    // rust-analyzer closes a half-typed `if` with tokens that its own server panics on, when they are read.
    let written = item.clone();
    std::panic::catch_unwind(|| compile::staged(arguments.into(), item.into()).into()).unwrap_or(written)
}

/// Writes a struct or an enum as its own constructor, so that `residual` can hold it.
///
/// The type's name and its fields must be in reach where the residual source is included. `#[lift(crate = path)]`
/// gives the path of a renamed or re-exported `staged`.
#[cfg(feature = "residual")]
#[proc_macro_derive(Lift, attributes(lift))]
pub fn derive_lift(item: TokenStream) -> TokenStream {
    backends::residual::derive::derive(item.into()).into()
}

/// `#[staged]` once more, after rustc has decided a `cfg` inside the item.
#[doc(hidden)]
#[proc_macro]
pub fn again(input: TokenStream) -> TokenStream {
    compile::again(input.into()).into()
}
