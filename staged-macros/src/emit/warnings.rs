//! Warnings. On stable Rust, a macro can give one only by using something deprecated.

use crate::infer::Warning;
use crate::items::Function;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub fn items(function: &Function, warnings: &[Warning]) -> TokenStream {
    let is_level =
        |attr: &&syn::Attribute| ["allow", "warn", "deny", "forbid"].iter().any(|level| attr.path().is_ident(level));
    let levels: Vec<_> = function
        .owner
        .iter()
        .flat_map(|owner| &owner.attrs)
        .chain(&function.attrs)
        .filter(is_level)
        .map(|attr| &attr.meta)
        .collect();
    let item = |Warning { span, topic, text }: &Warning| {
        let (name, used) = (Ident::new(topic, proc_macro2::Span::call_site()), Ident::new(topic, *span));
        // In a function, so that it comes after the type errors of the plain one.
        quote!(#(#[#levels])* const _: () = { #[deprecated(note = #text)] fn #name() {} fn _warn() { #used() } };)
    };
    warnings.iter().map(item).collect()
}
