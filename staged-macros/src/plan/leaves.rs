//! Whether the leaves of a branching recursion run where they are called.
//!
//! Half the nodes of a tree are leaves, and most cost less than the call that reaches them. So the body is compiled
//! twice, from one copy of the source: for leaves, where it makes no call and is small enough to inline, and for
//! the other nodes, where it has fewer tags to tell apart.

use super::program::{Program, Unit};
use super::shape::{Shape, Variant};

pub(super) fn are_inlined(program: &Program, unit: &Unit) -> bool {
    let (shape, members) = (&unit.shape, program.members(unit.group));
    let has_both_kinds = (1..shape[shape.root].variants.len()).contains(&leaves(shape).len());
    let has_own_hint =
        unit.function.attrs.iter().any(|attr| attr.path().is_ident("inline") || attr.path().is_ident("cold"));
    has_both_kinds
        && members.iter().any(|member| member.shape[member.shape.root].most_links > 1)
        && members.iter().any(|member| recurses(member))
        && !has_own_hint
        // Each form would have an opaque type of its own.
        && !unit.has_opaque_result()
        && unit.tail_calls.loops.values().all(|call| call.callee == unit.id)
}

/// The kinds of node that have no links.
pub fn leaves<'s>(shape: &'s Shape) -> Vec<&'s Variant> {
    shape[shape.root].variants.iter().filter(|variant| shape.most_links(&variant.fields) == 0).collect()
}

/// Whether it follows some link by a call, not by a loop.
fn recurses(unit: &Unit) -> bool {
    unit.calls.iter().any(|call| unit.group.callee(call).is_some() && !unit.tail_calls.loops.contains_key(&call.origin))
}
