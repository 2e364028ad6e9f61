//! Runs the leaves of a branching recursion where they are called.
//!
//! Half the nodes of a tree are leaves, and most cost less than the call that reaches them. So the body is compiled
//! twice, from one copy of the source: for leaves, where it makes no call and is small enough to inline, and for
//! the other nodes, where it has fewer tags to tell apart.

use super::nodes;
use super::stage2::Stage2;
use super::tail_loop::TailLoop;
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Shape, Variant};
use crate::util::tokens;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};
use syn::{parse_quote, GenericParam};

/// The helper that has the body, when `run` only chooses between its two forms.
pub const VISIT: &str = "visit";

pub struct Leaves<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit<'a>,
    /// The const parameter that says which form this is.
    flag: Ident,
}

impl<'a> Leaves<'a> {
    pub fn of(program: &'a Program<'a>, unit: &'a Unit<'a>, tail_loop: Option<&TailLoop>) -> Option<Self> {
        let (shape, function) = (&unit.shape, unit.function);
        let members = || unit.group.members.iter().map(|member| &program[*member]);
        let has_both_kinds = (1..variants(shape).len()).contains(&leaves(shape).count());
        let is_worthwhile = has_both_kinds && members().any(branches) && members().any(recurses);
        let has_own_hint =
            function.attrs.iter().any(|attr| attr.path().is_ident("inline") || attr.path().is_ident("cold"));
        // Each form would have an opaque type of its own.
        let is_opaque = tokens::words(function.signature.written_output.to_token_stream()).contains("impl");
        (is_worthwhile && !has_own_hint && !is_opaque && tail_loop.is_none_or(TailLoop::is_single)).then(|| Leaves {
            program,
            unit,
            flag: unit.namer.clone().fresh("LEAF"),
        })
    }

    pub fn parameter(&self) -> GenericParam {
        let flag = &self.flag;
        parse_quote!(const #flag: bool)
    }

    /// The body of `run`.
    pub fn choose(&self, arguments: &[TokenStream]) -> TokenStream {
        let node = nodes::root_record(self.program, self.unit);
        self.by_kind(&node, &self.visit(true, arguments), &self.visit(false, arguments))
    }

    /// Tells the optimiser which nodes this form never meets.
    pub fn assumption(&self) -> TokenStream {
        let (node, runtime) = (nodes::root_record(self.program, self.unit), &self.unit.runtime);
        let is_other = self.is_for_other_form(&node);
        quote!(if #is_other { #runtime::unreachable(); })
    }

    /// The same for the top of a loop, to which a tail call may bring a leaf.
    pub fn assumption_in_loop(&self, node: &TokenStream, arguments: &[TokenStream]) -> TokenStream {
        let (flag, runtime) = (&self.flag, &self.unit.runtime);
        let (is_other, leaf) = (self.is_for_other_form(node), self.visit(true, arguments));
        quote!(if #is_other { return if #flag { #runtime::unreachable() } else { #leaf }; })
    }

    fn is_for_other_form(&self, node: &TokenStream) -> TokenStream {
        let (flag, is_leaf) = (&self.flag, self.by_kind(node, &quote!(true), &quote!(false)));
        quote!(#flag != #is_leaf)
    }

    fn by_kind(&self, node: &TokenStream, leaf: &TokenStream, other: &TokenStream) -> TokenStream {
        let emitter = Stage2::new(self.program, self.unit, None);
        let patterns = leaves(&self.unit.shape).map(|variant| emitter.pattern(variant.leaf, &[]));
        quote!(match #node { #(#patterns)|* => #leaf, _ => #other })
    }

    fn visit(&self, is_leaf: bool, arguments: &[TokenStream]) -> TokenStream {
        let (path, names) = (self.unit.helper_path_with(VISIT, Some(quote!(#is_leaf))), &self.program.names);
        let (nodes, link) = (&names.nodes, &names.link);
        quote!(#path(#nodes, #link #(, #arguments)*))
    }
}

fn variants<'s>(shape: &'s Shape) -> &'s [Variant] {
    &shape[shape.root].variants
}

fn leaves<'s>(shape: &'s Shape) -> impl Iterator<Item = &'s Variant> {
    variants(shape).iter().filter(|variant| shape.most_links(&variant.fields) == 0)
}

/// Whether a node can have several links.
fn branches(unit: &Unit) -> bool {
    variants(&unit.shape).iter().any(|variant| unit.shape.most_links(&variant.fields) > 1)
}

/// Whether it follows some link by a call, not by a loop.
fn recurses(unit: &Unit) -> bool {
    let calls = unit.body.term.calls();
    calls.iter().any(|call| unit.group.callee(call).is_some() && !unit.tail_calls.loops.contains_key(&call.origin))
}
