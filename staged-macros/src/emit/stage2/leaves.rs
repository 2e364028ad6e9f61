//! The two forms of a stage 2 whose leaves are inlined: one for leaves, and one for the other nodes.

use crate::emit::{nodes, patterns};
use crate::plan::leaves::leaves;
use crate::plan::program::{Program, Unit};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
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
    pub fn of(program: &'a Program<'a>, unit: &'a Unit<'a>) -> Option<Self> {
        unit.inlines_leaves.then(|| Leaves { program, unit, flag: unit.namer.clone().fresh("LEAF") })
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
        let patterns =
            leaves(&self.unit.shape).into_iter().map(|variant| patterns::region(self.unit, variant.leaf, &[]));
        quote!(match #node { #(#patterns)|* => #leaf, _ => #other })
    }

    fn visit(&self, is_leaf: bool, arguments: &[TokenStream]) -> TokenStream {
        let (path, names) = (self.unit.helper_path_with(VISIT, Some(quote!(#is_leaf))), &self.program.names);
        let (nodes, link) = (&names.nodes, &names.link);
        quote!(#path(#nodes, #link #(, #arguments)*))
    }
}
