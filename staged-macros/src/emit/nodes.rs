//! Recursive boundaries: one list of nodes for each function of a group, with `u32` links.

use crate::check::term::ClosureTerm;
use crate::items::ty::ClosureBoundary;
use crate::plan::generics::{angled, Host};
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::{Group, Recursion};
use crate::util::names;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// The helper that runs a function's stage 1, when `stage1` has more to do.
pub(super) const STAGE_1_HELPER: &str = "build";
/// The helper that runs a function's stage 2, when that is not `stage2` itself.
pub(super) const STAGE_2_HELPER: &str = "run";

/// One list of nodes.
pub struct List {
    pub name: Ident,
    pub node: TokenStream,
}

/// The job of the private function that `stage1` may wrap.
pub(super) fn inner_entry(unit: &Unit) -> &'static str {
    if matches!(unit.group.recursion, Recursion::Tree) {
        "build_all"
    } else {
        STAGE_1_HELPER
    }
}

pub(super) fn list_name(unit: &Unit) -> Ident {
    names::local(&format!("{}_nodes", unit.function.display_name().replace("::", "_").to_lowercase()))
}

pub fn closures_list() -> Ident {
    names::local("closures")
}

fn type_name(program: &Program, group: &Group, kind: &str) -> Ident {
    format_ident!("{}{kind}", program[group.members[0]].function.boundary_name(), span = Span::call_site())
}

/// The `dyn` closures of a group, each with its variant's name.
pub fn dynamic_closures<'a>(program: &'a Program, group: &Group) -> Vec<(Ident, &'a Unit<'a>, &'a ClosureTerm)> {
    if !group.has_dynamic_closures {
        return Vec::new();
    }
    let all = group
        .members
        .iter()
        .map(|member| &program[*member])
        .flat_map(|unit| unit.closures.iter().copied().map(move |closure| (unit, closure)));
    all.filter(|(_, closure)| closure.boundary == ClosureBoundary::Dynamic)
        .map(|(unit, closure)| (closure_variant(unit, closure), unit, closure))
        .collect()
}

fn closure_variant(unit: &Unit, closure: &ClosureTerm) -> Ident {
    unit.shape[unit.shape.closures[&closure.index]].name.clone()
}

/// The struct of all the lists, where there are several.
pub fn table_name(program: &Program, group: &Group) -> Ident {
    type_name(program, group, "Nodes")
}

pub fn closures_enum(program: &Program, group: &Group) -> Ident {
    type_name(program, group, "Closures")
}

pub fn lists(program: &Program, group: &Group) -> Vec<List> {
    let functions = group
        .members
        .iter()
        .map(|member| &program[*member])
        .map(|unit| List { name: list_name(unit), node: unit.record_type(unit.shape.root) });
    let closures = group.has_dynamic_closures.then(|| {
        let records: Vec<TokenStream> = dynamic_closures(program, group)
            .iter()
            .map(|(_, unit, closure)| unit.record_type(unit.shape.closures[&closure.index]))
            .collect();
        let (name, records) = (closures_enum(program, group), angled(&records));
        List { name: closures_list(), node: quote!(#name #records) }
    });
    functions.chain(closures).collect()
}

fn is_single(group: &Group) -> bool {
    group.members.len() == 1 && !group.has_dynamic_closures
}

/// The types that a group's functions share.
pub fn definitions(program: &Program, group: &Group) -> TokenStream {
    if !group.is_recursive() || is_single(group) {
        return TokenStream::new();
    }
    let (name, fields) =
        (table_name(program, group), lists(program, group).into_iter().map(|list| list.name).collect::<Vec<_>>());
    let parameters: Vec<Ident> = (0..fields.len()).map(|index| format_ident!("T{index}")).collect();
    let derives = super::boundary::derives(&program[group.members[0]]);
    let closures = group.has_dynamic_closures.then(|| {
        let (name, variants) = (
            closures_enum(program, group),
            dynamic_closures(program, group).into_iter().map(|(variant, ..)| variant).collect::<Vec<_>>(),
        );
        let parameters = angled(&variants);
        quote!(#derives enum #name #parameters { #(#variants(#variants)),* })
    });
    quote!(#derives struct #name<#(#parameters),*> { #(#fields: #parameters),* } #closures)
}

/// The type of all the lists, each as `wrap` makes it from its node.
pub(super) fn table_type(program: &Program, group: &Group, wrap: &dyn Fn(&TokenStream) -> TokenStream) -> TokenStream {
    let (name, lists) = (table_name(program, group), lists(program, group));
    let lists = lists.iter().map(|list| wrap(&list.node));
    if is_single(group) {
        quote!(#(#lists)*)
    } else {
        quote!(#name<#(#lists),*>)
    }
}

/// All the lists, each as `value` makes it from its name.
pub fn table(program: &Program, group: &Group, value: &dyn Fn(&Ident) -> TokenStream) -> TokenStream {
    let (name, lists) = (table_name(program, group), lists(program, group));
    let (fields, values) = (lists.iter().map(|list| &list.name), lists.iter().map(|list| value(&list.name)));
    if is_single(group) {
        quote!(#(#values)*)
    } else {
        quote!(#name { #(#fields: #values),* })
    }
}

/// The list called `name` within `table`.
pub fn list(group: &Group, table: &TokenStream, name: &Ident) -> TokenStream {
    if is_single(group) {
        table.clone()
    } else {
        quote!(#table.#name)
    }
}

/// What stage 2 takes a reference to.
pub fn borrowed_table_type(program: &Program, unit: &Unit) -> TokenStream {
    let runtime = &unit.runtime;
    table_type(program, unit.group, &|node| {
        if is_single(unit.group) {
            quote!([#node])
        } else {
            quote!(#runtime::Box<[#node]>)
        }
    })
}

fn own_list(program: &Program, unit: &Unit, name: &Ident) -> TokenStream {
    let nodes = &program.names.nodes;
    list(unit.group, &quote!(#nodes), name)
}

/// Stage 1: adds a function's node, and gives the link to it.
pub(super) fn add(program: &Program, unit: &Unit, record: &TokenStream) -> TokenStream {
    let list = own_list(program, unit, &list_name(unit));
    if unit.shape[unit.shape.root].has_implied_variant {
        quote!(#list.add_unless_implied(#record))
    } else {
        quote!(#list.add(#record))
    }
}

pub(super) fn add_closure(program: &Program, unit: &Unit, closure: &ClosureTerm, record: &TokenStream) -> TokenStream {
    let (list, name, variant) =
        (own_list(program, unit, &closures_list()), closures_enum(program, unit.group), closure_variant(unit, closure));
    quote!(#list.add(#name::#variant(#record)))
}

/// Stage 2: a reference to the record that the function was called on.
pub fn root_record(program: &Program, unit: &Unit) -> TokenStream {
    let (link, boundary) = (&program.names.link, &program.names.boundary);
    match (unit.group.is_recursive(), unit.host()) {
        (true, _) => record_at(program, unit, &quote!(#link as usize)),
        (false, Host::Boundary) => quote!(&self.data),
        (false, Host::Owner) => quote!(&#boundary.data),
    }
}

/// Stage 2: a reference to the function's node at `position`.
pub(super) fn record_at(program: &Program, unit: &Unit, position: &TokenStream) -> TokenStream {
    let list = own_list(program, unit, &list_name(unit));
    if unit.shape[unit.shape.root].has_implied_variant {
        quote!(#list.get(#position))
    } else {
        quote!(&#list[#position])
    }
}

/// A reference to the link of the node after the current one.
pub fn successor(program: &Program) -> TokenStream {
    let link = &program.names.link;
    quote!(&(#link + 1))
}

pub(super) fn closure_record(program: &Program, unit: &Unit, closure: &ClosureTerm, link: &Ident) -> TokenStream {
    let (list, name, variant) =
        (own_list(program, unit, &closures_list()), closures_enum(program, unit.group), closure_variant(unit, closure));
    let (runtime, value) = (&unit.runtime, &program.names.value);
    quote!(match &#list[*#link as usize] { #name::#variant(#value) => #value, _ => #runtime::unreachable() })
}

/// Stage 2: a recursive call. `stored` refers to its link, unless it calls its own node.
pub(super) fn recursive_call(
    program: &Program,
    callee: &Unit,
    stored: Option<&TokenStream>,
    arguments: &[TokenStream],
    span: Span,
) -> TokenStream {
    let (names, path) = (&program.names, callee.helper_path(STAGE_2_HELPER));
    let (nodes, own, boundary) = (&names.nodes, &names.link, &names.boundary);
    let node = match (stored, callee.group.is_recursive(), callee.host()) {
        (Some(stored), ..) => quote!(#nodes, *#stored),
        (None, true, _) => quote!(#nodes, #own),
        (None, false, Host::Owner) => quote!(#boundary),
        (None, false, Host::Boundary) => return quote!(self.stage2(#(#arguments),*)),
    };
    quote_spanned!(span=> #path(#node #(, #arguments)*))
}
