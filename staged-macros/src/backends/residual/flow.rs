//! Where a body's variables are seen, and which stage-1 closure each has, so that the runtime can tell which copy of
//! a closure a call is of.

use crate::check::term::{Call, Form, Role, Rust, Term};
use crate::items::ty::ClosureBoundary;
use crate::plan::program::Unit;
use crate::syntax::tree::{ExprId, Header, Kind, Node, Pattern, TargetId, VarId};
use std::collections::HashMap;

/// A number for a parameter or a closure literal.
pub type Slot = usize;

pub struct Flow<'a> {
    unit: &'a Unit<'a>,
    /// The nodes that the user wrote.
    pub nodes: HashMap<ExprId, &'a Node>,
    /// What each `let` of a plain name gives it.
    values: HashMap<VarId, &'a Node>,
    parents: HashMap<ExprId, ExprId>,
    /// A node that each variable is not seen outside of.
    scopes: HashMap<VarId, ExprId>,
}

impl<'a> Flow<'a> {
    pub fn of(unit: &'a Unit<'a>) -> Self {
        let (nodes, values, parents, scopes) = Default::default();
        let (mut flow, mut pending) = (Flow { unit, nodes, values, parents, scopes }, vec![&unit.tree.body]);
        while let Some(node) = pending.pop() {
            flow.nodes.insert(node.id, node);
            let (pattern, scope) = match &node.kind {
                Kind::Let(pattern, _) => {
                    flow.values.extend(pattern.as_variable().zip(node.parts.first()));
                    (Some(pattern), flow.parents.get(&node.id).copied())
                }
                Kind::Arm(pattern, _) | Kind::Loop(_, Header::For(pattern)) => (Some(pattern), Some(node.id)),
                _ => (None, None),
            };
            let variables = pattern.into_iter().flat_map(|pattern| &pattern.variables);
            flow.scopes.extend(variables.filter_map(|(_, id)| Some((*id, scope?))));
            flow.parents.extend(node.parts.iter().map(|part| (part.id, node.id)));
            pending.extend(&node.parts);
        }
        flow
    }

    /// False only if some of `code` is outside the variable's scope.
    pub fn may_see(&self, code: &[&Term], variable: VarId) -> bool {
        let Some(scope) = self.scopes.get(&variable) else { return true };
        let mut is_inside = true;
        let mut look = |term: &Term| {
            let id = match &term.form {
                Form::Ground(node, _) => node.id,
                Form::Rust(Rust { role: Role::Written(id), .. }) => *id,
                _ => return,
            };
            let mut around = std::iter::successors(Some(&id), |id| self.parents.get(id));
            is_inside &= !self.nodes.contains_key(&id) || around.any(|id| id == scope);
        };
        code.iter().for_each(|term| term.visit(&mut look));
        is_inside
    }

    pub fn literal(closure: TargetId) -> Slot {
        closure.0 * 2 + 1
    }

    pub fn parameter(&self, pattern: &Pattern) -> Option<Slot> {
        pattern.as_variable().filter(|id| self.keeps_its_closure(*id)).map(|id| id.0 * 2)
    }

    /// The parameters of a closure literal.
    pub fn parameters(&self, closure: TargetId) -> &'a [Pattern] {
        let found = self.nodes.values().find_map(|node| match &node.kind {
            Kind::Closure(own) if own.target == closure => Some(own.params.as_slice()),
            _ => None,
        });
        found.unwrap_or_default()
    }

    /// What the user wrote for an argument, unless the call came of a rewriting.
    pub fn argument(&self, call: &Call, index: usize) -> Option<&'a Node> {
        let parts = &self.nodes.get(&call.origin)?.parts;
        parts.get(parts.len().checked_sub(call.args.len())? + index)
    }

    pub fn callee(&self, call: &Call) -> Option<Slot> {
        self.slot(self.nodes.get(&call.origin)?.parts.first()?)
    }

    pub fn slot(&self, value: &Node) -> Option<Slot> {
        match &value.kind {
            Kind::Paren | Kind::Borrow(_) | Kind::Unary(syn::UnOp::Deref(_)) => self.slot(&value.parts[0]),
            Kind::Closure(closure) => Some(Self::literal(closure.target)),
            Kind::Variable(id) if self.keeps_its_closure(*id) => {
                self.values.get(id).map_or(Some(id.0 * 2), |value| self.slot(value))
            }
            _ => None,
        }
    }

    /// Only a `dyn` variable can be given another closure.
    fn keeps_its_closure(&self, id: VarId) -> bool {
        let closure = self.unit.body.types.variables.get(&id).and_then(|variable| variable.ty.as_closure());
        closure.is_some_and(|closure| {
            closure.boundary != ClosureBoundary::Dynamic || !self.unit.tree.symbols.variable(id).mutable
        })
    }
}
