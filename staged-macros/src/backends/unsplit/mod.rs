//! `unsplit`: the function with its markers erased, which defines what the split one means.

use crate::emit::{self, mixed, Bodies};
use crate::items::ty::{Class, Ty};
use crate::items::Definitions;
use crate::items::{erase_types, plain_name};
use crate::plan::program::{Program, Unit};
use crate::syntax::template::Filler;
use crate::syntax::tree::{Jump, Kind, Node, Stage, TargetId};
use crate::util::names::{self, local};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::{GenericArgument, Item, PathArguments};

/// The plain function, if it is wanted.
pub fn item(unit: &Unit, bodies: Bodies) -> TokenStream {
    // With `late`, it is among the block's other items.
    if !unit.has_plain_function || unit.function.options.late.is_some() {
        return TokenStream::new();
    }
    let (attrs, lints) = (unit.function.attrs.iter().cloned(), emit::attributes::spared_lints());
    let attrs = attrs.map(|attr| syn::Attribute { style: syn::AttrStyle::Outer, ..attr });
    let vis = unit.function.options.unsplit.as_ref().map(|_| emit::boundary::visibility(unit));
    let function = function(unit, bodies);
    in_its_block(unit, quote!(#(#attrs)* #lints #[allow(unused_mut, unused_variables)] #vis #function))
}

/// A plain method in an `impl` block, or a plain `function` as it is.
pub(super) fn in_its_block(unit: &Unit, function: TokenStream) -> TokenStream {
    let Some(owner) = &unit.function.owner else { return function };
    let header = emit::owner_header(owner, &owner.generics, &owner.self_type.to_token_stream());
    let header = erase_types(header, &unit.source.definitions);
    quote!(#header { #function })
}

/// Without attributes or visibility.
pub(super) fn function(unit: &Unit, bodies: Bodies) -> TokenStream {
    let (function, body) = (unit.function, unit.plain_body);
    let signature = &function.written;
    let body = bodies
        .stub(unit, &signature.to_token_stream())
        .map_or_else(|| Eraser { unit }.erase(body, Stage::One), |stub| quote!({ #stub }));
    let body = emit::editions::adopt(body, function.body.brace_token.span.join());
    erase_types(quote!(#signature #body), &unit.source.definitions)
}

/// The plain form of `item`, if it is a mixed type and there are plain functions to use it.
pub fn mixed_type(program: &Program, item: &Item) -> TokenStream {
    let definitions = &program.source.definitions;
    if !mixed::is_mixed_type(item, definitions) || !program.units.iter().any(|unit| unit.has_plain_function) {
        return TokenStream::new();
    }
    let item = data(item, definitions);
    quote!(#[doc(hidden)] #[allow(dead_code, private_interfaces, clippy::all, clippy::pedantic)] #item)
}

/// A mixed type as plain functions have it.
pub(super) fn data(item: &Item, definitions: &Definitions) -> Item {
    let mut item = item.clone();
    mixed::map_field_types(&mut item, &|field| erase_types(field.to_token_stream(), definitions));
    if let Item::Type(alias) = &mut item {
        (alias.ident, *alias.ty) =
            (plain_name(&alias.ident), syn::Type::Verbatim(erase_types(alias.ty.to_token_stream(), definitions)));
    } else if let Some(head) = mixed::head(&mut item) {
        *head.name = plain_name(head.name);
    }
    item
}

struct Eraser<'a> {
    unit: &'a Unit<'a>,
}

impl Eraser<'_> {
    fn erase(&self, expr: &Node, stage: Stage) -> TokenStream {
        let (runtime, output) = (&self.unit.runtime, &self.unit.function.signature.output);
        let span = names::at(expr.span);
        let erase = |part: &Node| self.erase(part, expr.stage_inside(stage));
        let success = output.failure.as_ref().filter(|_| stage == Stage::Two).map(|wrapper| {
            if wrapper.class == Class::Option {
                quote!(#runtime::Some)
            } else {
                quote!(#runtime::Ok)
            }
        });
        match (&expr.kind, success) {
            (Kind::Hold(Some(ty)), _) => {
                let (value, is_place) = (
                    erase(expr.operand()),
                    stage == Stage::Two
                        && !matches!(**ty, syn::Type::Reference(_))
                        && expr.operand().as_variable().is_some(),
                );
                if is_place {
                    quote_spanned!(span=> *#runtime::identity::<&#ty>(&#value))
                } else {
                    quote_spanned!(span=> #runtime::identity::<#ty>(#value))
                }
            }
            (Kind::Next | Kind::Prev | Kind::Hold(None), _) => erase(expr.operand()),
            (Kind::Jump(Jump::Break(TargetId::FUNCTION)), Some(success)) => {
                let value = expr.value().map_or_else(|| quote!(()), erase);
                quote_spanned!(span=> return #success(#value))
            }
            (Kind::Try(TargetId::FUNCTION), Some(success)) => {
                let (operand, value) = (crate::syntax::template::as_operand(erase(expr.operand())), local("value"));
                let (present, failure, failed) = match output.value.at_stage_two() {
                    late @ Ty::Named(_) if late.class() == Class::Option => {
                        (quote!(#runtime::Some), quote!(#runtime::None), quote!(#runtime::None))
                    }
                    _ => (
                        quote!(#runtime::Ok),
                        quote!(#runtime::Err(#value)),
                        quote!(#runtime::Err(#runtime::From::from(#value))),
                    ),
                };
                quote_spanned!(span=> (match #operand { #present(#value) => #value, #failure => return #success(#failed) }))
            }
            (Kind::Path(path, _), _) => without_lifetimes((**path).clone()),
            _ => expr.template.fill(&mut |index| {
                let part = &expr.parts[index];
                if part.is_marker() {
                    Filler::Expression(erase(part))
                } else {
                    Filler::Verbatim(erase(part))
                }
            }),
        }
    }
}

/// A call spells its boundary's lifetimes, which a plain function does not take.
fn without_lifetimes(mut path: syn::ExprPath) -> TokenStream {
    if let Some(PathArguments::AngleBracketed(spelled)) = path.path.segments.last_mut().map(|last| &mut last.arguments)
    {
        spelled.args =
            spelled.args.iter().filter(|argument| !matches!(argument, GenericArgument::Lifetime(_))).cloned().collect();
    }
    path.into_token_stream()
}
