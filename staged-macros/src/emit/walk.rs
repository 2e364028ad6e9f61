//! How a tail loop gets from node to node. Where the source tells which position comes next, it need not wait for the link.

use super::nodes;
use crate::check::term::Call;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::Recursion;
use crate::plan::shape::{steps, Content, FieldId, Shape, Target};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Where a tail call goes, as far as the source tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// In a graph, its stage-1 arguments are unchanged, so it is linked to the caller's own node.
    Stay,
    /// In a graph, one of them counts up, so its node is laid out right after the caller's if it can be.
    Step,
    /// The same, where it is sure to be.
    Successor,
    /// In a tree, it is the caller's last call, so its node was added right before the caller's.
    Back,
    Jump,
}

/// What the loop's state has for the node that it is at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Walk {
    Link,
    /// A `usize`, in a tree.
    Position,
    /// The runtime's `Cursor`, in a graph.
    Cursor,
}

impl Walk {
    pub fn of(unit: &Unit) -> Self {
        match unit.group.recursion {
            Recursion::Graph { .. } if unit.group.members.len() == 1 => Walk::Cursor,
            _ if has(unit, Move::Back) => Walk::Position,
            _ => Walk::Link,
        }
    }

    pub fn ty(self) -> TokenStream {
        match self {
            Walk::Link => quote!(u32),
            Walk::Position => quote!(usize),
            Walk::Cursor => quote!(_),
        }
    }

    /// The state at the other end of `link`, from that of the `current` node.
    pub fn follow(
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
    pub fn node(self, program: &Program, unit: &Unit, current: &Ident) -> (TokenStream, TokenStream) {
        match self {
            Walk::Link => (quote!(#current), nodes::record_at(program, unit, &quote!(#current as usize))),
            Walk::Position => (quote!(#current as u32), nodes::record_at(program, unit, &quote!(#current))),
            Walk::Cursor => (quote!(#current.link()), quote!(#current.node)),
        }
    }
}

pub fn move_of(unit: &Unit, call: &Call) -> Move {
    let mut early = call.args.iter().enumerate().filter(|(_, argument)| argument.ty.has_early_part());

    let field = unit.shape.field_at.get(&call.site);
    match unit.group.recursion {
        _ if unit.group.members.len() > 1 || !unit.tail_calls.loops.contains_key(&call.origin) => Move::Jump,
        Recursion::Graph { .. } if early.all(|(index, argument)| argument.passes == Some(index)) => Move::Stay,
        // A closure's links are out of sight, in the boundary of whatever called it.
        _ if !unit.shape.closures.is_empty() => Move::Jump,
        _ if unit.shape.target_of(call) == Some(Target::Successor) => Move::Successor,
        Recursion::Graph { .. } if steps::counts_up(call, unit.tree) => Move::Step,
        Recursion::Tree if field.is_some_and(|field| is_last_link(&unit.shape, *field)) => Move::Back,
        _ => Move::Jump,
    }
}

/// Whether stage 1 makes no link in the node after `field`, on any path.
fn is_last_link(shape: &Shape, field: FieldId) -> bool {
    let record = &shape[shape[shape[field].region].record];
    let mut rests = record.variants.iter().filter_map(|variant| variant.fields.split(|other| *other == field).nth(1));
    let is_last_inside =
        |outer: FieldId| !matches!(shape[outer].content, Content::Loop(_)) && is_last_link(shape, outer);
    rests.all(|rest| shape.most_links(rest) == 0) && record.field.is_none_or(is_last_inside)
}

pub fn has(unit: &Unit, wanted: Move) -> bool {
    unit.body.term.calls().into_iter().any(|call| move_of(unit, call) == wanted)
}
