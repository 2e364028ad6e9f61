//! Where the function's attributes go, and which lints generated code is spared.

use super::functions::Audience;
use crate::items::{AttributeRole, Function};
use crate::syntax::tree::Stage;
use crate::util::tokens::is_punct;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::Attribute;

pub(super) fn docs(function: &Function) -> Vec<Attribute> {
    let docs = function.attrs.iter().filter(|attr| AttributeRole::of(attr) == Some(AttributeRole::Doc));
    docs.map(|attr| Attribute { style: syn::AttrStyle::Outer, ..attr.clone() }).collect()
}

pub(super) fn for_function(function: &Function, stage: Stage, audience: &Audience) -> TokenStream {
    let is_entry = matches!(audience, Audience::Users(_));
    let kept = function.attrs.iter().filter(|attr| match AttributeRole::of(attr) {
        Some(AttributeRole::Everywhere) => true,
        Some(AttributeRole::Result) => is_entry && stage == Stage::Two,
        Some(AttributeRole::Entry) => is_entry,
        Some(AttributeRole::Doc) | None => false,
    });
    let outer = kept.cloned().map(|attr| Attribute { style: syn::AttrStyle::Outer, ..attr });
    let is_deprecated = function.attrs.iter().any(|attr| AttributeRole::of(attr) == Some(AttributeRole::Entry));
    let deprecated = is_deprecated.then(|| quote!(#[allow(deprecated)]));
    quote!(#(#outer)* #deprecated)
}

/// The lints that splitting itself sets off: each is about a shape that the user's code has only once it is split.
pub fn spared_lints() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unreachable_code, unreachable_patterns, unreachable_pub, unused_braces, unused_parens, unused_labels,
            unused_unsafe, unused_assignments, irrefutable_let_patterns, dropping_copy_types, dropping_references, path_statements, private_bounds, private_interfaces, non_snake_case,
            clippy::style, clippy::complexity, clippy::pedantic, clippy::nursery, clippy::never_loop, clippy::suspicious_else_formatting, clippy::redundant_locals, clippy::unused_io_amount
        )]
    }
}

/// Turns the lints off for each of the `items` of a `late` function. The plain function has had them.
pub fn quiet_if_copy(function: &Function, items: TokenStream) -> TokenStream {
    if function.options.late.is_none() {
        return items;
    }
    let (mut output, mut previous) = (TokenStream::new(), None);
    for token in items {
        let follows_item = match &previous {
            Some(TokenTree::Group(body)) => body.delimiter() == Delimiter::Brace,
            other => other.is_none() || is_punct(other.as_ref(), ';'),
        };
        // Braces are followed by punctuation where they are a const argument or a constant's value.
        if follows_item && (matches!(token, TokenTree::Ident(_)) || is_punct(Some(&token), '#')) {
            output.extend(quote!(#[allow(warnings, unused, clippy::all)]));
        }
        output.extend([token.clone()]);
        previous = Some(token);
    }
    output
}
