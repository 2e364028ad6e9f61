//! How a tail loop gets from node to node. Where the source tells which position comes next, it need not wait for the link.
//!
//! But for `Move::Successor`, each guess is checked when it runs, so a wrong one never changes a result.

use super::recursion::{Group, Recursion};
use super::shape::{steps, Content, FieldId, Shape, Target};
use super::tail::TailCalls;
use crate::check::term::{Call, Site};
use crate::syntax::tree::Tree;
use std::collections::HashMap;

pub struct Route {
    pub walk: Walk,
    pub node_order: NodeOrder,
    /// For each tail call that is a loop.
    moves: HashMap<Site, Move>,
}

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

/// How the nodes of a graph are ordered, once stage 1 or loading has made them all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeOrder {
    AsBuilt,
    /// Where it can be, the node of a `Move::Step` is right after its caller's.
    StepsFollow,
    /// The node of each `Move::Successor` is.
    SuccessorsFollow,
}

impl Route {
    pub(super) fn of(calls: &[&Call], tree: &Tree, group: &Group, tail_calls: &TailCalls, shape: &Shape) -> Self {
        let mut route = Route { walk: Walk::Link, node_order: NodeOrder::AsBuilt, moves: HashMap::new() };
        if group.members.len() > 1 {
            return route;
        }
        for call in calls.iter().filter(|call| tail_calls.loops.contains_key(&call.origin)) {
            route.moves.insert(call.site, guess(call, tree, group, shape));
        }
        if let Recursion::Graph { .. } = group.recursion {
            route.walk = Walk::Cursor;
        } else if route.has(Move::Back) {
            route.walk = Walk::Position;
        }
        if shape.has_successors() {
            route.node_order = NodeOrder::SuccessorsFollow;
        } else if route.has(Move::Step) {
            route.node_order = NodeOrder::StepsFollow;
        }
        route
    }

    pub fn move_of(&self, call: &Call) -> Move {
        self.moves.get(&call.site).copied().unwrap_or(Move::Jump)
    }

    pub fn has(&self, wanted: Move) -> bool {
        self.moves.values().any(|own| *own == wanted)
    }
}

fn guess(call: &Call, tree: &Tree, group: &Group, shape: &Shape) -> Move {
    let mut early = call.args.iter().enumerate().filter(|(_, argument)| argument.ty.has_early_part());
    let field = shape.field_at.get(&call.site);
    match group.recursion {
        Recursion::Graph { .. } if early.all(|(index, argument)| argument.passes == Some(index)) => Move::Stay,
        // A closure's links are out of sight, in the boundary of whatever called it.
        _ if !shape.closures.is_empty() => Move::Jump,
        _ if shape.target_of(call) == Some(Target::Successor) => Move::Successor,
        Recursion::Graph { .. } if steps::counts_up(call, tree) => Move::Step,
        Recursion::Tree if field.is_some_and(|field| is_last_link(shape, *field)) => Move::Back,
        _ => Move::Jump,
    }
}

/// Whether stage 1 makes no link in the node after `field`, on any path.
fn is_last_link(shape: &Shape, field: FieldId) -> bool {
    let record = &shape[shape[shape[field].region].record];
    let mut rests = shape.holders(field).filter_map(|variant| variant.fields.split(|other| *other == field).nth(1));
    let is_last_inside =
        |outer: FieldId| !matches!(shape[outer].content, Content::Loop(_)) && is_last_link(shape, outer);
    rests.all(|rest| shape.most_links(rest) == 0) && record.field.is_none_or(is_last_inside)
}
