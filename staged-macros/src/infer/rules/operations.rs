//! The rules for operators, calls that are not staged, and assignments.

use super::Rules;
use crate::infer::careful::effects::UNTYPED_RECEIVER;
use crate::infer::solver::Fact::{Always, Late, Needed, Stops, Variable};
use crate::infer::solver::Reason;
use crate::infer::survey::Usage;
use crate::infer::{Caution, Naming};
use crate::items::namesakes::Namesake;
use crate::items::ty::{Class, Ty};
use crate::stdlib::functions;
use crate::stdlib::methods::{Habit, StdMethod};
use crate::stdlib::types::Quality;
use crate::syntax::form;
use crate::syntax::tree::{Kind, Macro, Mutability, Node, VarId};
use crate::typing::methods::MethodCall;
use syn::BinOp;

impl Rules<'_> {
    /// An operation runs at stage 2 if any operand is there, and then it needs them all.
    pub(super) fn operand(&mut self, expr: &Node, part: &Node) {
        self.imply(Late(part.id), Late(expr.id));
        let is_changed = self.body.survey.about(part).usage == Usage::Mutable
            || matches!(part.kind, Kind::Borrow(Mutability::Mutable));
        match is_changed && form::enclosing_place(expr).is_none() && !matches!(expr.kind, Kind::Borrow(_)) {
            true => self.because(Late(expr.id), Needed(part.id), "it is changed by {}", expr),
            false => self.imply(Late(expr.id), Needed(part.id)),
        }
        self.within(Late(expr.id), |rules| rules.expr(part));
    }

    pub(super) fn operation(&mut self, expr: &Node) {
        let (late, about) = (Late(expr.id), self.body.survey.about(expr));
        if self.is_in_hold {
            return expr.parts.iter().for_each(|part| self.operand(expr, part));
        } else if let Some(reason) = self.belongs_at_stage_two(expr) {
            self.because(Always, late, reason, expr);
        }
        let panics = matches!(expr.kind, Kind::Macro(Macro::Assert(_))) || self.body.types.diverges(expr);
        let is_for_effect = about.usage == Usage::Discarded
            && matches!(expr.kind, Kind::Call | Kind::Method(..))
            && !expr.any(&|part| self.changes.contains(&part.id));
        if panics || is_for_effect {
            let speculated = self.doubted();
            self.because(speculated, late, "stage 2 decides whether {} runs", expr);
        }
        if self.body.types.diverges(expr) {
            self.imply(late, Stops(expr.id));
        }
        if !self.body.subject.is_careful() {
            self.spare_from_speculation(expr);
        } else if let Some(hazard) = self.body.hazard(expr) {
            let doubted = self.doubted();
            self.stages.hazards.insert(expr.id, (hazard, doubted));
        }
        match &expr.kind {
            Kind::Macro(class) => self.invocation(expr, class),
            _ => expr.parts.iter().for_each(|part| self.operand(expr, part)),
        }
        self.stages.named.extend(self.body.subject.names().staged_function(expr));
        if form::is_assignment(expr) {
            self.keep_order(expr);
        }
    }

    /// Why `expr` runs at stage 2 whatever its operands are.
    fn belongs_at_stage_two(&mut self, expr: &Node) -> Option<&'static str> {
        let about = self.body.survey.about(expr);
        let is_constant = !about.has_variables && (self.body.caution == Caution::Full || expr.parts.len() == 1);
        let effect = self.body.subject.is_careful().then(|| self.body.effect(expr)).flatten();
        let effect = effect.filter(|effect| *effect != UNTYPED_RECEIVER || self.body.naming == Naming::Known);
        match &expr.kind {
            _ if effect.is_some() => effect,
            Kind::Macro(Macro::Print) => Some("{} prints"),
            Kind::Macro(Macro::Unknown)
                if !self.fails_stage_one(expr)
                    && (is_constant || about.usage == Usage::Discarded || self.body.subject.is_careful()) =>
            {
                Some("{} may have an effect")
            }
            Kind::Path(..) if self.body.subject.names().staged_function(expr).is_some() => {
                Some("{} is a staged function")
            }
            Kind::Call
                if expr
                    .owner_name()
                    .is_some_and(|owner| self.body.subject.plain.stands_for_cell(owner, expr.callee().as_path())) =>
            {
                Some("{} makes a cell, a lock or an atomic")
            }
            Kind::Call
                if is_constant
                    && !functions::is_constructor(expr)
                    && !functions::only_computes(expr)
                    && !self.body.is_own_default(expr) =>
            {
                Some("{} uses no stage-1 data")
            }
            Kind::Method(name, _) if !self.body.is_crate_method(expr) && self.uses_a_cell(expr, name) => {
                if let Some(id) = form::root(expr.receiver()).filter(|id| !self.body.survey.locals[id].is_exclusive) {
                    self.because(Always, Variable(id), "{} looks like the use of a cell, a lock or an atomic", expr);
                }
                Some("{} looks like the use of a cell, a lock or an atomic")
            }
            Kind::Method(name, _) if is_constant && matches!(expr.receiver().kind, Kind::Path(..)) => {
                let reads = MethodCall::new(StdMethod::named(name), &self.body.types.get(expr.receiver())).only_reads();
                (!reads).then_some("{} uses no stage-1 data")
            }
            _ => None,
        }
    }

    /// Whether `call` looks like a method of one of std's cells, locks, atomics or channels.
    fn uses_a_cell(&self, call: &Node, name: &syn::Ident) -> bool {
        let (receiver, method) = (call.receiver(), StdMethod::named(name));
        let is_shared = self.body.survey.about(receiver).usage == Usage::Shared || receiver.as_path().is_some();
        let is_ordering = |argument: &Node| argument.head_name().is_some_and(|last| Quality::MemoryOrder.of(last));
        let ty = self.body.types.get(receiver);
        if matches!(ty.referent(), Ty::Named(named) if name != "clone" && self.body.subject.plain.stands_for_cell(&named.name, named.path.as_ref()))
        {
            return true;
        }
        let is_declared = |name: &str| {
            self.body.subject.plain.namesakes(name).iter().any(|own| matches!(own, Namesake::Method { .. }))
        };
        let is_foreign_lock = method.is(Habit::Locking)
            && ty.referent().class() == Class::Other
            && ty.element().is_none()
            && !is_declared(&name.to_string());
        (ty.referent().is_vague() || is_foreign_lock)
            && match call.arguments() {
                [] => method.is(Habit::CellAlone),
                [_] if is_shared && method.is(Habit::CellIfShared) => true,
                [.., last] => is_ordering(last) || method.is(Habit::CellWithArguments),
            }
    }

    /// In `if x < n { 1 / n }` the condition may be what keeps the division from panicking, so stage 1 must not try it.
    fn spare_from_speculation(&mut self, expr: &Node) {
        let mut variables = Vec::new();
        risky_operands(expr).iter().for_each(|operand| compared(operand, &mut variables));
        for compared in variables.iter().filter_map(|id| self.compared.get(id).copied()).collect::<Vec<_>>() {
            let (speculated, reason) = (self.speculated(), Reason("a stage-2 condition may guard {}", expr.clone()));
            self.stages.solver.both([compared, speculated], Late(expr.id), reason);
        }
    }

    /// An assignment computes its value before its place, and stage 1 would prepare them the other way round.
    fn keep_order(&mut self, assignment: &Node) {
        let mut changed = self.changed_among(assignment.right(), &assignment.left().variables());
        let mut place = assignment.left();
        while let Some(base) = form::enclosing_place(place) {
            if let Kind::Index = place.kind {
                changed.extend(self.changed_among(place.index(), &assignment.right().variables()));
            }
            place = base;
        }
        for id in changed {
            self.because(Late(assignment.id), Variable(id), "it is changed in the middle of {}", assignment);
        }
    }

    /// Those of `variables` that `expr` changes.
    fn changed_among(&self, expr: &Node, variables: &[VarId]) -> Vec<VarId> {
        let mut changed = Vec::new();
        expr.visit(&mut |part| match part.kind {
            Kind::Variable(id) if self.changes.contains(&part.id) && variables.contains(&id) => changed.push(id),
            _ => {}
        });
        changed
    }
}

/// The variables that a condition compares, or compares the length of.
pub(super) fn compared(condition: &Node, found: &mut Vec<VarId>) {
    match &condition.kind {
        Kind::Variable(id) => found.push(*id),
        Kind::Binary(_) | Kind::Unary(_) | Kind::Paren | Kind::Cast(_) => {
            condition.parts.iter().for_each(|part| compared(part, found))
        }
        Kind::Method(name, _) if Habit::Measuring.of(name) => compared(condition.receiver(), found),
        _ => {}
    }
}

/// The operands that can make `expr` panic, by being zero, too small or too short.
fn risky_operands(expr: &Node) -> &[Node] {
    match &expr.kind {
        Kind::Index if !matches!(expr.index().kind, Kind::Range(_)) => &expr.parts,
        Kind::Binary(BinOp::Div(_) | BinOp::Rem(_)) => std::slice::from_ref(expr.right()),
        Kind::Binary(BinOp::Sub(_)) => std::slice::from_ref(expr.left()),
        _ => &[],
    }
}
