//! A function's entry in the table of templates: its signature, its body, and what inlining must know of it.

use super::dead_code::DeadCode;
use super::slots::ClosureSlots;
use super::{portable, templates, Library};
use crate::emit::functions::Functions;
use crate::emit::parameters::Parameter;
use crate::emit::Bodies;
use crate::plan::generics::{angled, where_clause};
use crate::plan::program::Unit;
use crate::syntax::tree::{Kind, Stage};
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use std::collections::{BTreeSet, HashSet};

pub fn template(library: &Library, unit: &Unit) -> TokenStream {
    let (program, runtime) = (library.program, &unit.runtime);
    let (functions, slots) = (Functions::new(program, unit, Bodies::Real), ClosureSlots::of(unit));
    let local = |rust: TokenStream| portable::text(library.portable.local(program, unit, rust));
    let result = result_type(&functions).unwrap_or_else(|| quote!(()));
    let types: Vec<TokenStream> = functions.late.iter().map(|param| param.ty.to_token_stream()).collect();
    let is_anonymous = |ty: &TokenStream| tokens::words(ty.clone()).contains("impl");
    let can_be_inlined = !types.iter().chain([&result]).any(is_anonymous)
        && functions.late.iter().all(|param| is_plain_name(unit, param))
        && !could_be_captured(library, unit);
    let nameable = |ty: &TokenStream| if is_anonymous(ty) { "_".to_owned() } else { local(ty.clone()) };
    let (types, result) = (types.iter().map(nameable), nameable(&result));

    let parameter_slots = functions.late.iter().map(|param| match slots.parameter(&unit.tree.params[param.index]) {
        Some(slot) => quote!(#runtime::Some(#slot)),
        None => quote!(#runtime::None),
    });
    let dead_code = DeadCode::of(unit);
    let declared: BTreeSet<String> =
        variable_names(unit).into_iter().filter(|name| dead_code.is_self_typed(name)).collect();
    let prologues = functions.late.iter().map(|param| &param.prologue);
    let body = templates::body(library, unit, &slots, &dead_code);
    let body = local(quote!(#(#prologues)* #body));
    let signature = library.portable.signature(program, unit, signature(&functions)).to_string();
    quote!(#runtime::Function {
        signature: #signature,
        parameter_types: &[#(#types),*],
        result_type: #result,
        slots: &[#(#parameter_slots),*],
        declared: &[#(#declared),*],
        can_be_inlined: #can_be_inlined,
        body: #body,
    })
}

/// Nothing for `()`.
fn result_type(functions: &Functions) -> Option<TokenStream> {
    let result = functions.output(Stage::Two).value;
    functions.unit.printer().divided(&result, Stage::Two).filter(|_| !result.at_stage_two().is_unit())
}

/// Held values are `'static`, so a lifetime of stage 1's or of the boundary can be any that the caller likes.
fn signature(functions: &Functions) -> TokenStream {
    let (unit, own) = (functions.unit, &functions.unit.function.signature);
    let (params, result) = (&functions.late, result_type(functions).map(|ty| quote!(-> #ty)));
    let in_parameters = tokens::word_list(quote!(#(#params)*));
    let in_result = tokens::words(quote!(#result));
    let bounds: Vec<TokenStream> = own.predicates.iter().map(ToTokens::to_token_stream).collect();
    let in_bounds = tokens::words(quote!(#(#bounds)*));
    let mut declared: Vec<String> = own.lifetimes().chain(&unit.generics.lifetimes).map(ToString::to_string).collect();
    declared.sort_unstable();
    declared.dedup();
    let uses = |name: &String| in_parameters.iter().filter(|word| *word == name).count();
    let is_in_impl = |name: &String| {
        let types = params.iter().map(|param| tokens::words(param.ty.to_token_stream()));
        types.into_iter().any(|words| words.contains("impl") && words.contains(name))
    };
    let (named, idle): (Vec<String>, Vec<String>) = declared
        .into_iter()
        .partition(|name| uses(name) > 1 || in_result.contains(name) || in_bounds.contains(name) || is_in_impl(name));
    let lifetimes: Vec<syn::Lifetime> = named.iter().map(|name| crate::util::names::lifetime(&name[1..])).collect();
    let (name, generics, clause) = (unit.function.name(), angled(&lifetimes), where_clause(&bounds));
    let rust = quote!(fn #name #generics(#(#params),*) #result #clause);
    tokens::replace_lifetimes(rust, &|name| idle.iter().any(|idle| idle == name).then(|| "'_".to_owned()))
}

/// A `let` would drop what another pattern leaves unbound too early.
fn is_plain_name(unit: &Unit, param: &Parameter) -> bool {
    param.prologue.is_some() || unit.tree.params[param.index].as_variable().is_some()
}

fn variable_names(unit: &Unit) -> Vec<String> {
    let variables = unit.body.types.variables.iter();
    let late = variables.filter(|(_, variable)| variable.stage == Stage::Two || variable.ty.is_mixed());
    late.map(|(id, _)| unit.tree.symbols.variable(id).name.to_string()).collect()
}

/// Whether the body uses a name from outside that some function of the block has as a variable.
fn could_be_captured(library: &Library, unit: &Unit) -> bool {
    let variables: HashSet<String> = library.members.iter().flat_map(|member| variable_names(member)).collect();
    unit.tree.body.any(&|expr| match &expr.kind {
        Kind::Path(path, _) => path.path.get_ident().is_some_and(|name| variables.contains(&name.to_string())),
        _ => false,
    })
}
