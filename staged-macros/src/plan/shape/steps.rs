//! The tail calls of a `memo` function that count up, as in `pc + 1`.

use crate::check::term::{Argument, Call, Form, Site};
use crate::check::Body;
use crate::items::ty::{Class, Ty};
use crate::plan::recursion::{Group, Recursion};
use crate::plan::tail::TailCalls;
use crate::syntax::tree::{Kind, Pattern, Tree};
use std::collections::HashSet;

/// Whether some stage-1 argument is `parameter + 1` or `&parameter[1..]`, with any literal.
pub fn counts_up(call: &Call, tree: &Tree) -> bool {
    call.args.iter().zip(&tree.params).any(|(argument, parameter)| stride(argument, parameter).is_some())
}

/// The calls whose node is sure to be at the next position, so that they need no link.
///
/// They all add 1 to the same integer and change nothing else. So no node has two successors or two predecessors,
/// and the integer is too wide for a line of them to wrap around.
pub fn to_successors(tree: &Tree, body: &Body, group: &Group, tail_calls: &TailCalls) -> HashSet<Site> {
    let is_lone_graph = matches!(group.recursion, Recursion::Graph { .. }) && group.members.len() == 1;
    let mut steps = body.term.calls();
    steps.retain(|call| tail_calls.loops.contains_key(&call.origin) && counts_up(call, tree));
    let counters: HashSet<Option<usize>> = steps.iter().map(|call| counter(call, tree)).collect();
    // A closure's links are out of sight, in the boundary of whatever called it.
    if is_lone_graph && body.term.closures().is_empty() && counters.len() == 1 && !counters.contains(&None) {
        steps.iter().map(|call| call.site).collect()
    } else {
        HashSet::new()
    }
}

/// The parameter that `call` adds 1 to, if it passes the other stage-1 parameters on as they are.
fn counter(call: &Call, tree: &Tree) -> Option<usize> {
    let mut changed = (call.args.iter().enumerate())
        .filter(|(index, argument)| argument.ty.has_early_part() && argument.passes != Some(*index));
    let (Some((index, argument)), None) = (changed.next(), changed.next()) else { return None };
    let parameter = tree.params.get(index)?;
    let is_wide = matches!(&argument.ty, Ty::Named(named)
        if named.class == Class::Integer && !["u8", "i8", "u16", "i16"].iter().any(|narrow| named.name == narrow));
    let is_one = matches!(stride(argument, parameter)?, syn::Lit::Int(amount) if amount.base10_digits() == "1");
    (is_wide && is_one && !tree.symbols.variable(parameter.as_variable()?).mutable).then_some(index)
}

fn stride<'t>(argument: &'t Argument, parameter: &Pattern) -> Option<&'t syn::Lit> {
    let Form::Ground(node, _) = &argument.term.form else { return None };
    let (base, amount) = match &node.kind {
        Kind::Binary(syn::BinOp::Add(_)) => (node.left(), node.right()),
        Kind::Borrow(_) if matches!(node.operand().kind, Kind::Index) => {
            let (base, range) = (node.operand().base(), node.operand().index());
            let (Kind::Range(_), [end]) = (&range.kind, range.parts.as_slice()) else { return None };
            (base, end)
        }
        _ => return None,
    };
    let Kind::Literal(amount) = &amount.kind else { return None };
    (base.as_variable()? == parameter.as_variable()?).then_some(amount)
}
