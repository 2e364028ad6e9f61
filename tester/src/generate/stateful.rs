//! Closures that change a variable that they capture.

use super::scope::{Generator, State};
use crate::ast::{Expr, Kind, Marker, Op, Passing, Pattern, Ty, Variable};
use crate::mode::Feature;

impl Generator {
    /// `{ let mut total = ..; let outcome = ..; event(total); outcome }`, where `make` gives the
    /// outcome. Only the closure that it gets from [`Generator::counting_closure`] sees `total`.
    pub fn with_total(&mut self, make: impl FnOnce(&mut Self, &Expr) -> Expr) -> Expr {
        let is_early = self.has(Feature::SpeculatedEffects) && self.rng.bool();
        let ty = if is_early { Ty::Int } else { Ty::Int.next() };
        let total = Variable { name: "total", mutable: true, annotated: true, ..self.fresh_variable(&[]) };
        let opening = Expr::statement(Kind::Let(Pattern::Bind(total), Some(ty.clone())), vec![self.leaf(&ty)]);
        let total = Expr::variable(&ty, total);
        let value = make(self, &total);
        let (ty, outcome) = (value.ty.clone(), Variable { name: "outcome", ..self.fresh_variable(&[]) });
        let binding = Expr::statement(Kind::Let(Pattern::Bind(outcome), Some(ty.clone())), vec![value]);
        let closing = at_own_stage(&total, |total| self.logged(total));
        Expr::block(vec![opening, binding, closing], Expr::variable(&ty, outcome))
    }

    /// A closure that first logs `total` and adds to it.
    pub fn counting_closure(&mut self, ty: &Ty, total: &Expr) -> Expr {
        let mut closure = self.closure(ty);
        let step = at_own_stage(total, |total| {
            let amount = Expr::op(&Ty::Int, Op::Add, vec![self.logged(total.clone()).modulo(3), Expr::int(1)]);
            Expr::statement(Kind::Assign(Some(Op::Add)), vec![total, amount])
        });
        closure.parts = vec![Expr::block(vec![step], closure.parts.remove(0))];
        closure
    }

    /// A block that makes such a closure and calls it.
    pub fn stateful_closure(&mut self, _: &Ty) -> Option<Expr> {
        (self.can_stage() && self.has(Feature::StagedClosures)).then_some(())?;
        Some(self.with_total(|this, total| {
            this.scoped(|this| {
                let ty = this.staged_closure_type(Passing::Mutable);
                let closure = this.scoped(|this| {
                    this.context.recursion_allowed = false;
                    this.sparing(2, |this| this.counting_closure(&ty, total))
                });
                let variable = Variable { mutable: true, ..this.fresh_variable(&[]) };
                this.declare(variable, &ty, State::Free);
                let mut statements = vec![Expr::statement(Kind::Let(Pattern::Bind(variable), None), vec![closure])];
                statements.extend(this.apply(&Ty::Int.next()));
                statements.extend(this.statements(2));
                Expr::block(statements, Expr::unit())
            })
        }))
    }
}

/// The code that `make` builds on an integer variable, inside `next!` if the variable is a `Next`.
fn at_own_stage(variable: &Expr, make: impl FnOnce(Expr) -> Expr) -> Expr {
    if variable.ty.is_ground() {
        make(variable.clone())
    } else {
        make(variable.clone().marked(Marker::Prev, &Ty::Int)).next()
    }
}
