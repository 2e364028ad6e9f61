//! Writes Rust from a [`Program`].

pub mod attributes;
pub mod boundary;
pub mod editions;
pub mod functions;
pub mod half;
pub mod halves;
pub mod leaves;
pub mod memo;
pub mod mixed;
pub mod next_import;
pub mod nodes;
pub mod record;
pub mod run;
pub mod runs;
pub mod specialize;
pub mod stage1;
pub mod stage2;
pub mod tail_loop;
pub mod walk;

pub use attributes::check as check_attributes;

use crate::items::ty::Printer;
use crate::plan::generics::Host;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::seen;
use crate::syntax::tree::{Node, Stage};
use crate::util::graph::reachable;
use crate::util::tokens::{self, is_punct};
use functions::{Functions, Method};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use std::collections::BTreeSet;
use syn::Item;

#[derive(Clone, Copy)]
pub enum Bodies<'a> {
    Real,
    /// There are errors, so the functions are there only for their uses to resolve. This is one of the errors.
    Stubs(&'a TokenStream),
}

impl Bodies<'_> {
    /// Puts an error that has been reported anyway in place of each result type that could not be read.
    pub fn without_gaps(self, signature: TokenStream) -> TokenStream {
        let Bodies::Stubs(error) = self else { return signature };
        let mut rest = signature.into_iter();
        let parameters = rest.next();
        let result = tokens::replace_names(rest.collect(), &|name, _| (name == "_").then(|| error.clone()));
        quote!(#parameters #result)
    }

    /// What stands for the body of a function with this `signature`, if it gets no real one. No value has every
    /// `impl Trait` type, but an error does, and rustc shows a repeated error once.
    pub fn stub(self, unit: &Unit, signature: &TokenStream) -> Option<TokenStream> {
        let (Bodies::Stubs(error), runtime) = (self, &unit.runtime) else { return None };
        let result = signature.clone().into_iter().skip_while(|token| !is_punct(Some(token), '-'));
        Some(if tokens::words(result.collect()).contains("impl") {
            error.clone()
        } else {
            quote!(#runtime::unreachable())
        })
    }
}

/// `plain_bodies` has each function's tree before any option added to it.
pub fn program(program: &Program, plain_bodies: &[Node], bodies: Bodies) -> TokenStream {
    let plain = plain_functions(program);
    let mut output = other_items(program, !plain.is_empty());
    output.extend(program.graph.groups.iter().map(|group| nodes::definitions(program, group)));
    for unit in &program.units {
        output.extend([boundary::records(program, unit), boundary::definition(program, unit)]);
        output.extend(editions::chooser(unit));
        let methods = Functions::new(program, unit, bodies).all();
        output.extend([Host::Boundary, Host::Owner].map(|host| implement(unit, host, &methods)));
        if plain.contains(&unit.id.0) {
            output.extend(plain_function(program, unit, &plain_bodies[unit.id.0], bodies));
        }
    }
    #[cfg(feature = "explain")]
    output.extend(crate::backends::explain::items(program, bodies));
    #[cfg(feature = "serde")]
    output.extend(crate::backends::storage::implementations(program, bodies));
    #[cfg(feature = "residual")]
    output.extend(crate::backends::residual::items(program, plain_bodies, bodies));
    output.extend(next_import::mention(program.source));
    let Some(module) = &program.source.module else { return output };
    let (outer, inner): (Vec<_>, Vec<_>) =
        module.attrs.iter().partition(|attr| matches!(attr.style, syn::AttrStyle::Outer));
    let syn::ItemMod { vis, mod_token, ident, .. } = module;
    quote!(#(#outer)* #vis #mod_token #ident { #(#inner)* #output })
}

/// Those that ask for it, and those that a generalized call runs.
fn plain_functions(program: &Program) -> BTreeSet<usize> {
    let callees = |caller: usize| {
        program.units[caller].body.term.calls().into_iter().filter_map(seen).map(|callee| callee.0).collect()
    };
    let asked = program.units.iter().filter(|unit| unit.function.has_plain_function());
    asked.flat_map(|unit| reachable(unit.id.0, &callees)).collect()
}

fn plain_function(program: &Program, unit: &Unit, body: &Node, bodies: Bodies) -> TokenStream {
    let definitions = &program.source.definitions;
    let function = crate::backends::unsplit::function(program, unit, body, bodies);
    match &unit.function.owner {
        Some(owner) => {
            let header = crate::items::erase_types(
                owner_header(owner, &owner.generics, &owner.self_type.to_token_stream()),
                definitions,
            );
            quote!(#header { #function })
        }
        None => function,
    }
}

pub fn owner_header(owner: &crate::items::Owner, generics: &syn::Generics, self_type: &TokenStream) -> TokenStream {
    let attrs = owner
        .attrs
        .iter()
        .filter(|attr| !crate::syntax::markers::is_staged_attribute(attr) && !attr.path().is_ident("doc"));
    let attrs = attrs.cloned().map(|attr| syn::Attribute { style: syn::AttrStyle::Outer, ..attr });
    let (generics, _, clause) = generics.split_for_impl();
    quote!(#(#attrs)* impl #generics #self_type #clause)
}

pub fn implement(unit: &Unit, host: Host, methods: &[Method]) -> TokenStream {
    let own: Vec<&TokenStream> =
        methods.iter().filter(|method| method.host == host).map(|method| &method.rust).collect();
    let header = match (host, &unit.function.owner) {
        _ if own.is_empty() => return TokenStream::new(),
        (Host::Owner, Some(owner)) => owner_header(owner, &owner.host_generics, &owner.host_type),
        _ => unit.generics.implement(unit.function, &unit.boundary_type(), &[]),
    };
    let lints = attributes::spared_lints();
    quote!(#lints #header { #(#own)* })
}

/// What the block declares besides its staged functions.
fn other_items(program: &Program, has_plain_functions: bool) -> TokenStream {
    let (definitions, runtime) = (&program.source.definitions, program.source.options.runtime());
    let printer = Printer { runtime: &runtime, definitions };
    let write = |item: &Item| {
        let plain = || has_plain_functions.then(|| crate::backends::unsplit::data(item, definitions));
        match item {
            Item::Struct(syn::ItemStruct { ident, .. }) | Item::Enum(syn::ItemEnum { ident, .. })
                if definitions.is_mixed_name(ident) =>
            {
                let halves = definitions
                    .data(ident)
                    .into_iter()
                    .flat_map(|data| [Stage::One, Stage::Two].map(|stage| mixed::half(item, data, stage, printer)));
                halves.chain(plain()).collect()
            }
            Item::Type(alias) if definitions.is_mixed_name(&alias.ident) => plain().unwrap_or_default(),
            _ => crate::lower::parenthesize_groups(item.to_token_stream()),
        }
    };
    program.source.items.iter().map(write).collect()
}

#[cfg(test)]
mod tests;
