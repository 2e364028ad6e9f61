//! Where the function's attributes go, and which lints generated code is spared.

use super::functions::Audience;
use crate::items::Function;
use crate::syntax::tree::Stage;
use crate::util::error::Errors;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Attribute;

#[derive(PartialEq, Eq)]
enum Kind {
    /// It goes on the boundary.
    Doc,
    /// A lint level, or a hint for code generation.
    Everywhere,
    /// About the result that stage 2 gives.
    Result,
    /// For callers to see.
    Entry,
    Unknown,
}

fn kind(attr: &Attribute) -> Kind {
    let first = attr.path().segments.first().map(|first| first.ident.to_string()).unwrap_or_default();
    match first.as_str() {
        "doc" => Kind::Doc,
        "allow" | "warn" | "deny" | "forbid" | "inline" | "cold" | "track_caller" | "rustfmt" | "clippy" => {
            Kind::Everywhere
        }
        "must_use" => Kind::Result,
        "deprecated" => Kind::Entry,
        _ => Kind::Unknown,
    }
}

pub fn check(function: &Function, errors: &mut Errors) {
    for attr in function.attrs.iter().filter(|attr| kind(attr) == Kind::Unknown) {
        errors.report(
            attr,
            "`#[staged]` cannot tell which stage this attribute is for",
            "put it on a plain function that calls that stage",
        );
    }
}

pub fn docs(function: &Function) -> Vec<Attribute> {
    let docs = function.attrs.iter().filter(|attr| kind(attr) == Kind::Doc);
    docs.map(|attr| Attribute { style: syn::AttrStyle::Outer, ..attr.clone() }).collect()
}

pub fn for_function(function: &Function, stage: Stage, audience: &Audience) -> TokenStream {
    let is_entry = matches!(audience, Audience::Users(_));
    let kept = function.attrs.iter().filter(|attr| match kind(attr) {
        Kind::Everywhere => true,
        Kind::Result => is_entry && stage == Stage::Two,
        Kind::Entry => is_entry,
        Kind::Doc | Kind::Unknown => false,
    });
    let outer = kept.cloned().map(|attr| Attribute { style: syn::AttrStyle::Outer, ..attr });
    let deprecated = function.attrs.iter().any(|attr| kind(attr) == Kind::Entry).then(|| quote!(#[allow(deprecated)]));
    quote!(#(#outer)* #deprecated)
}

/// The lints that splitting itself sets off: each is about a shape that the user's code has only once it is split.
pub fn spared_lints() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unreachable_code, unreachable_patterns, unreachable_pub, unused_braces, unused_parens, unused_labels,
            unused_unsafe, unused_assignments, irrefutable_let_patterns, dropping_copy_types, dropping_references, path_statements, private_bounds, private_interfaces, non_snake_case,
            clippy::style, clippy::complexity, clippy::pedantic, clippy::nursery, clippy::never_loop, clippy::redundant_locals, clippy::unused_io_amount
        )]
    }
}
