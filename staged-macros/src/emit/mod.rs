//! Writes Rust from a [`Program`], and decides nothing.

pub mod attributes;
mod both_stages;
pub mod boundary;
pub mod editions;
pub mod fragment;
pub mod functions;
pub mod labels;
pub mod mixed;
mod next_import;
pub mod node_order;
pub mod nodes;
pub mod parameters;
pub mod patterns;
pub mod receiver;
mod specialize;
mod stage1;
pub mod stage2;
mod stubs;
mod tuples;
pub mod warnings;

pub use stubs::Bodies;

use crate::items::ty::Printer;
use crate::items::{Owner, Source};
use crate::plan::generics::Host;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::Group;
use crate::syntax::markers::is_staged_attribute;
use crate::syntax::tree::Stage;
use functions::{Functions, Method};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::Item;

/// Something that the block declares besides its staged functions. A mixed type becomes one type for each stage.
pub fn other_item(source: &Source, item: &Item) -> TokenStream {
    let (definitions, runtime) = (&source.definitions, &source.options.runtime());
    if !mixed::is_mixed_type(item, definitions) {
        return crate::lower::parenthesize_groups(item.to_token_stream());
    }
    let both = [Stage::One, Stage::Two].map(|stage| mixed::at_stage(item, stage, Printer { runtime, definitions }));
    both.iter().flatten().map(mixed::with_spared_lints).collect()
}

/// The types that mutually recursive functions have in common.
pub fn shared_types(program: &Program) -> TokenStream {
    let types = |group: &Group| {
        attributes::quiet_if_copy(program[group.members[0]].function, nodes::definitions(program, group))
    };
    program.graph.groups.iter().map(types).collect()
}

/// A function's boundary, and both its stages.
pub fn function(program: &Program, unit: &Unit, bodies: Bodies) -> TokenStream {
    let (records, definition, chooser) =
        (boundary::records(unit), boundary::definition(program, unit), editions::chooser(unit));
    let methods = Functions::new(program, unit, bodies).all();
    let mut output = records;
    output.extend([definition, chooser.unwrap_or_default()]);
    output.extend([Host::Boundary, Host::Owner].map(|host| implement(unit, host, &methods)));
    attributes::quiet_if_copy(unit.function, output)
}

/// What a user can name of the same, with no code.
pub fn outline(program: &Program, unit: &Unit) -> TokenStream {
    let (mut output, methods) = (boundary::outline(unit), Functions::new(program, unit, Bodies::Outline).all());
    output.extend(editions::chooser(unit));
    output.extend([Host::Boundary, Host::Owner].map(|host| implement(unit, host, &methods)));
    attributes::quiet_if_copy(unit.function, output)
}

/// What stands for the annotated item, given all that has been generated for it.
pub fn block(source: &Source, mut items: TokenStream) -> TokenStream {
    items.extend(next_import::mention(source));
    let Some(module) = &source.module else { return items };
    let (outer, inner): (Vec<_>, Vec<_>) =
        module.attrs.iter().partition(|attr| matches!(attr.style, syn::AttrStyle::Outer));
    let syn::ItemMod { vis, mod_token, ident, .. } = module;
    quote!(#(#outer)* #vis #mod_token #ident { #(#inner)* #items })
}

pub fn owner_header(owner: &Owner, generics: &syn::Generics, self_type: &TokenStream) -> TokenStream {
    let attrs = owner.attrs.iter().filter(|attr| !is_staged_attribute(attr) && !attr.path().is_ident("doc"));
    let attrs = attrs.cloned().map(|attr| syn::Attribute { style: syn::AttrStyle::Outer, ..attr });
    let (generics, _, clause) = generics.split_for_impl();
    quote!(#(#attrs)* impl #generics #self_type #clause)
}

pub fn implement(unit: &Unit, host: Host, methods: &[Method]) -> TokenStream {
    in_impl(unit, host, methods.iter().filter(|method| method.host == host).map(|method| method.rust.clone()).collect())
}

/// The `impl` block for `items`, unless there are none.
pub fn in_impl(unit: &Unit, host: Host, items: TokenStream) -> TokenStream {
    let header = match (host, &unit.function.owner) {
        _ if items.is_empty() => return TokenStream::new(),
        (Host::Owner, Some(owner)) => owner_header(owner, &owner.host_generics, &owner.host_type),
        _ => unit.generics.implement(unit.function, &unit.boundary_type(), &[]),
    };
    let lints = attributes::spared_lints();
    quote!(#lints #header { #items })
}

#[cfg(test)]
mod tests;
