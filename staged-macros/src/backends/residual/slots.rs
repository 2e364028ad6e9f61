//! Which stage-1 closure each variable has, so that the runtime can tell which copy of a closure a call is of.

use crate::check::term::Call;
use crate::items::ty::ClosureBoundary;
use crate::plan::program::Unit;
use crate::syntax::tree::{Kind, Node, Pattern, TargetId, VarId};
use std::collections::HashMap;

/// A number for a parameter or a closure literal.
pub type Slot = usize;

pub struct ClosureSlots<'a> {
    unit: &'a Unit<'a>,
    /// What each `let` of a plain name gives it.
    values: HashMap<VarId, &'a Node>,
    closure_parameters: HashMap<TargetId, &'a [Pattern]>,
}

impl<'a> ClosureSlots<'a> {
    pub fn of(unit: &'a Unit<'a>) -> Self {
        let mut slots = ClosureSlots { unit, values: HashMap::new(), closure_parameters: HashMap::new() };
        let mut pending = vec![&unit.tree.body];
        while let Some(node) = pending.pop() {
            match &node.kind {
                Kind::Let(pattern, _) => slots.values.extend(pattern.as_variable().zip(node.value())),
                Kind::Closure(closure) => drop(slots.closure_parameters.insert(closure.target, &closure.params)),
                _ => {}
            }
            pending.extend(&node.parts);
        }
        slots
    }

    pub fn literal(closure: TargetId) -> Slot {
        closure.0 * 2 + 1
    }

    pub fn parameter(&self, pattern: &Pattern) -> Option<Slot> {
        pattern.as_variable().filter(|id| self.keeps_its_closure(*id)).map(|id| id.0 * 2)
    }

    /// That of parameter number `index` of a closure literal.
    pub fn closure_parameter(&self, closure: TargetId, index: usize) -> Option<Slot> {
        self.parameter(self.closure_parameters.get(&closure)?.get(index)?)
    }

    /// What the user wrote for an argument, unless the call came of a rewriting.
    pub fn argument(&self, call: &Call, index: usize) -> Option<&'a Node> {
        self.unit.ancestry.node(call.origin)?.inputs().get(index)
    }

    pub fn callee(&self, call: &Call) -> Option<Slot> {
        self.slot(self.unit.ancestry.node(call.origin)?.callee())
    }

    pub fn slot(&self, value: &Node) -> Option<Slot> {
        match &value.kind {
            Kind::Paren | Kind::Borrow(_) | Kind::Unary(syn::UnOp::Deref(_)) => self.slot(value.operand()),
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
