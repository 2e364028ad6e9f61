//! The code by which a tail loop gets from node to node.

use crate::emit::nodes;
use crate::plan::program::{Program, Unit};
use crate::plan::walk::{Move, Walk};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Walk {
    pub(super) fn ty(self) -> TokenStream {
        match self {
            Walk::Link => quote!(u32),
            Walk::Position => quote!(usize),
            Walk::Cursor => quote!(_),
        }
    }

    /// The state at the other end of `link`, from that of the `current` node.
    pub(super) fn follow(
        self,
        program: &Program,
        unit: &Unit,
        current: &Ident,
        link: &TokenStream,
        kind: Move,
    ) -> TokenStream {
        let (runtime, nodes) = (&unit.runtime, &program.names.nodes);
        match (self, kind) {
            (Walk::Link, _) => link.clone(),
            (Walk::Position, Move::Back) => quote!(#runtime::step_back(#current, #link)),
            (Walk::Position, _) => quote!(#link as usize),
            (Walk::Cursor, Move::Step) => quote!(#current.step(#nodes, #link)),
            (Walk::Cursor, Move::Successor) => quote!(#current.successor()),
            (Walk::Cursor, _) => quote!(#runtime::Cursor::at(#nodes, #link)),
        }
    }

    /// The link to the `current` node, and a reference to its record.
    pub(super) fn node(self, program: &Program, unit: &Unit, current: &Ident) -> (TokenStream, TokenStream) {
        match self {
            Walk::Link => (quote!(#current), nodes::record_at(program, unit, &quote!(#current as usize))),
            Walk::Position => (quote!(#current as u32), nodes::record_at(program, unit, &quote!(#current))),
            Walk::Cursor => (quote!(#current.link()), quote!(#current.node)),
        }
    }
}
