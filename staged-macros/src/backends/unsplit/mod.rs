//! `unsplit`: the function with its markers erased, which defines what the split one means.

use crate::emit::mixed;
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

pub fn function(program: &Program, unit: &Unit, body: &Node, bodies: crate::emit::Bodies) -> TokenStream {
    let function = unit.function;
    let (attrs, signature) = (&function.attrs, &function.written);
    let vis = function.options.unsplit.as_ref().map(|_| crate::emit::boundary::visibility(unit));
    let body = bodies
        .stub(unit, &signature.to_token_stream())
        .map_or_else(|| Eraser { unit }.erase(body, Stage::One), |stub| quote!({ #stub }));
    let body = crate::emit::editions::adopt(body, function.body.brace_token.span.join());
    let rust = erase_types(quote!(#signature #body), &program.source.definitions);
    let lints = crate::emit::attributes::spared_lints();
    let attrs = attrs.iter().cloned().map(|attr| syn::Attribute { style: syn::AttrStyle::Outer, ..attr });
    quote!(#(#attrs)* #lints #[allow(unused_mut, unused_variables)] #vis #rust)
}

/// A mixed type as plain functions have it.
pub fn data(item: &Item, definitions: &Definitions) -> TokenStream {
    let mut item = item.clone();
    mixed::map_field_types(&mut item, &|field| erase_types(field.to_token_stream(), definitions));
    if let Item::Type(alias) = &mut item {
        (alias.ident, *alias.ty) =
            (plain_name(&alias.ident), syn::Type::Verbatim(erase_types(alias.ty.to_token_stream(), definitions)));
    } else if let Some(parts) = mixed::parts(&mut item) {
        *parts.name = plain_name(parts.name);
    }
    quote!(#[doc(hidden)] #[allow(dead_code, private_interfaces, clippy::all, clippy::pedantic)] #item)
}

struct Eraser<'a> {
    unit: &'a Unit<'a>,
}

impl Eraser<'_> {
    fn erase(&self, expr: &Node, stage: Stage) -> TokenStream {
        let (runtime, output) = (&self.unit.runtime, &self.unit.function.signature.output);
        let span = names::at(expr.span);
        let part = |index: usize| self.erase(&expr.parts[index], expr.stage_inside(stage));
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
                    part(0),
                    stage == Stage::Two
                        && !matches!(**ty, syn::Type::Reference(_))
                        && expr.parts[0].as_variable().is_some(),
                );
                if is_place {
                    quote_spanned!(span=> *#runtime::identity::<&#ty>(&#value))
                } else {
                    quote_spanned!(span=> #runtime::identity::<#ty>(#value))
                }
            }
            (Kind::Next | Kind::Prev | Kind::Hold(None), _) => part(0),
            (Kind::Jump(Jump::Break(TargetId::FUNCTION)), Some(success)) => {
                let value = if expr.parts.is_empty() { quote!(()) } else { part(0) };
                quote_spanned!(span=> return #success(#value))
            }
            (Kind::Try(TargetId::FUNCTION), Some(success)) => {
                let (operand, value) = (crate::syntax::template::as_operand(part(0)), local("value"));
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
                if expr.parts[index].is_marker() {
                    Filler::Expression(part(index))
                } else {
                    Filler::Verbatim(part(index))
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
