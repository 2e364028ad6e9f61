//! Stage 1 from a worklist: a recursive call only asks for a link, and its node is built in its turn.

use super::Stage1;
use crate::check::term::{Call, Callee, Receiver};
use crate::desugar::generalize::past_limit;
use crate::emit::parameters::{self, Parameter};
use crate::emit::{node_order, nodes, receiver};
use crate::items::ty::{Class, Ty};
use crate::items::RECEIVER_HELPER;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::Recursion;
use crate::plan::shape::Target;
use crate::syntax::template;
use crate::syntax::tree::Stage;
use crate::util::names;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned, ToTokens};

fn calls_name(unit: &Unit) -> Ident {
    names::local(&format!("{}_calls", nodes::list_name(unit)))
}

fn is_unchanged(unit: &Unit, index: usize) -> bool {
    matches!(&unit.group.recursion, Recursion::Graph { unchanged, .. } if unchanged.contains(&(unit.id, index)))
}

/// The closure that gives what `by_address` compares of a key.
fn address_key(unit: &Unit, params: &[Parameter]) -> TokenStream {
    let (key, signature) = (names::local("key"), &unit.function.signature);
    let changing = params.iter().filter(|param| !is_unchanged(unit, param.index));
    let types = changing.map(|param| signature.params[param.index].ty.clone()).collect();
    let compared = compared(&Ty::Tuple(types), &quote!(#key), unit);
    quote!(|#key| #compared)
}

/// Of `place`: the address of each reference, and a copy of the rest.
fn compared(ty: &Ty, place: &TokenStream, unit: &Unit) -> TokenStream {
    let (runtime, inside) = (&unit.runtime, names::local("inside"));
    match ty {
        Ty::Ref(..) => quote!(#runtime::address(#place)),
        Ty::Tuple(components) => {
            let each = components.iter().enumerate().map(|(at, component)| {
                // A mixed tuple has lost its stage-2 components.
                let is_divided = matches!(component, Ty::Tuple(_)) && component.is_mixed();
                let at = syn::Index::from(at);
                compared(if is_divided { &Ty::Unknown } else { component }, &quote!(#place.#at), unit)
            });
            quote!((#(#each,)*))
        }
        _ if ty.class() == Class::Option && !ty.is_mixed() => {
            let payload = compared(&ty.argument(0), &quote!((*#inside)), unit);
            quote!(#place.as_ref().map(|#inside| #payload))
        }
        _ => quote_spanned!(unit.function.written.paren_token.span.join()=> #runtime::Clone::clone(&#place)),
    }
}

/// `(key…), (unchanged…)`, from one value for each stage-1 parameter.
fn divide(unit: &Unit, values: impl IntoIterator<Item = (usize, TokenStream)>) -> TokenStream {
    let (unchanged, key): (Vec<_>, Vec<_>) = values.into_iter().partition(|(index, _)| is_unchanged(unit, *index));
    let (key, unchanged) = (key.into_iter().map(|(_, value)| value), unchanged.into_iter().map(|(_, value)| value));
    quote_spanned!(unit.function.written.paren_token.span.join()=> (#(#key,)*), (#(#unchanged,)*))
}

/// A key that lacks a bound is reported once, at the parameters.
fn link_call(unit: &Unit, calls: &Ident, budget: &Ident, arguments: &TokenStream) -> TokenStream {
    quote_spanned!(unit.function.written.paren_token.span.join()=> #calls.link(&#budget, #arguments))
}

/// In place of a recursive call.
pub fn link(
    program: &Program,
    callee: &Unit,
    call: &Call,
    target: Target,
    mut arguments: Vec<(usize, TokenStream)>,
) -> TokenStream {
    if let (Callee::Seen { receiver: Receiver::Dotted, .. }, Some((_, receiver))) =
        (&call.callee, arguments.first_mut())
    {
        let (operand, helper) = (template::as_operand(receiver.clone()), callee.helper_name(RECEIVER_HELPER));
        *receiver = quote!(#operand.#helper());
    }
    let (calls, budget, arguments) = (calls_name(callee), &program.names.budget, divide(callee, arguments));
    let link = link_call(callee, &calls, budget, &arguments);
    if target == Target::Successor {
        quote!(#calls.successor(#link))
    } else {
        link
    }
}

/// The statements that leave `entry`'s link and each list of nodes in their variables. `arguments` are its parameters.
pub fn statements(program: &Program, entry: &Unit, arguments: &[Parameter]) -> TokenStream {
    let (runtime, names) = (&entry.runtime, &program.names);
    let (budget, overflow, link, value, past_limit) =
        (&names.budget, &names.overflow, &names.link, &names.value, past_limit());
    let memo = if let Recursion::Graph { memo, .. } = &entry.group.recursion { memo.as_ref() } else { None };
    let limit = memo.map_or_else(|| quote!(usize::MAX), |memo| memo.limit.clone());
    let (mut tables, mut turns) = (Vec::new(), Vec::new());
    for member in entry.group.members.iter().map(|member| &program[*member]) {
        let params = parameters::at_stage(&member.body.params, Stage::One, member.printer(), &mut member.namer.clone());
        let types =
            divide(member, params.iter().map(|param| (param.index, parameters::inferred_type(param.ty.clone()))));
        let patterns = divide(member, params.iter().map(|param| (param.index, param.pattern.clone())));
        let (calls, list, prologues) =
            (calls_name(member), nodes::list_name(member), params.iter().map(|param| &param.prologue));

        let table = match memo.and_then(|memo| memo.by_address.as_ref()) {
            Some(_) => {
                let key = address_key(member, &params);
                quote!(#runtime::CallsByAddress::<#types, _>::new(#key))
            }
            None => quote!(#runtime::Calls::<#types>::new()),
        };
        tables.push(quote!(let #calls = #table; let mut #list = #runtime::Vec::new();));
        let node = Stage1::new(program, member).node();
        let turn = quote!(if let #runtime::Some((#patterns, #past_limit)) = #calls.next() { #(#prologues)* let #value = { #node }; #list.push(#value); });
        turns.push(receiver::rename(turn, &names.this));
    }
    let (calls, first) =
        (calls_name(entry), divide(entry, arguments.iter().map(|param| (param.index, param.name.to_token_stream()))));
    let (first, name) = (link_call(entry, &calls, budget, &first), entry.function.display_name());
    let arrange = node_order::arrange(program, entry, &quote!(#calls.successors()));
    let changes = arrange.is_some().then(|| quote!(mut));
    let stop = memo
        .filter(|memo| memo.generalize.is_none())
        .map(|_| quote!(if #budget.is_overdrawn() { #overflow.report(#name, #budget.limit()); break; }));
    quote! {
        let #budget = #runtime::Budget::new(#limit);
        #(#tables)*
        let #changes #link = #first;
        loop {
            #stop
            #(#turns)else* else { #arrange break }
        }
    }
}
