//! The rules for what a signature fixes: the function's result, and the arguments and results of staged calls.
//!
//! A call that cannot keep to its callee's signature runs the callee unsplit, at stage 2. So no rule crosses from
//! one function to another.

use super::{Limit, Rules};
use crate::infer::calls::{Marking, StagedCall};
use crate::infer::solver::Fact::{self, Always, Control, Late, Needed, Variable, Work};
use crate::items::ty::Ty;
use crate::syntax::tree::{Kind, Node, Pattern};

impl Rules<'_> {
    /// `value` is what the function returns.
    pub(super) fn result(&mut self, value: &Node) {
        match &self.body.subject.function.signature.output.value {
            late if late.is_late() => self.imply(Always, Needed(value.id)),
            unit if unit.is_unit() => {}
            result => {
                let too_late = self.stages.solver.any([Late(value.id)]);
                if let (Ty::Tuple(components), true) = (result, result.is_mixed()) {
                    self.divide(value, components, too_late);
                }
                let mut culprit = value;
                while let (Kind::Block(_), Some(tail)) = (&culprit.kind, culprit.statements().1) {
                    culprit = tail;
                }
                self.stages.limits.push((too_late, culprit.clone(), Limit::EarlyResult));
            }
        }
    }

    /// Sends each component of the tuples that give `value` to its stage. `too_late` follows if one cannot go there.
    fn divide(&mut self, value: &Node, components: &[Ty], too_late: Fact) {
        self.imply(Always, Work(value.id));
        self.imply(Needed(value.id), Late(value.id));
        if !matches!(value.kind, Kind::Tuple) {
            let leaves = value.parts.iter().enumerate().filter(|(index, _)| value.gives_value(*index));
            return leaves.for_each(|(_, part)| self.divide(part, components, too_late));
        }
        self.stages.divided.insert(value.id, components.to_vec());
        for (part, ty) in value.parts.iter().zip(components) {
            self.imply(if ty.is_late() { Always } else { Late(value.id) }, Needed(part.id));
            if !ty.is_late() {
                self.imply(Late(part.id), too_late);
            }
        }
    }

    /// Whether the value of `expr` always comes from a tuple expression.
    fn is_divisible(&self, expr: &Node) -> bool {
        let mut leaves = (0..expr.parts.len()).filter(|index| expr.gives_value(*index)).peekable();
        match &expr.kind {
            _ if matches!(expr.kind, Kind::Tuple) || self.body.types.diverges(expr) => true,
            Kind::Block(block) if block.target.is_some() => false,
            _ => leaves.peek().is_some() && leaves.all(|index| self.is_divisible(&expr.parts[index])),
        }
    }

    pub(super) fn staged_call(&mut self, expr: &Node, site: StagedCall) {
        let (late, unsplit) = (Late(expr.id), Control(expr.id));
        self.imply(Always, Work(expr.id));
        self.imply(unsplit, late);
        match &site.result {
            result if result.is_late() => self.because(Always, late, "{} returns a `Next`", &site.call),
            result if result.is_mixed() && !self.stages.divided.contains_key(&expr.id) => {
                self.because(Always, unsplit, "the result of {} is used whole", &site.call);
            }
            _ => self.imply(late, unsplit),
        }
        if self.body.subject.is_failure(expr) && self.quote.is_none() {
            self.stages.limits.push((unsplit, site.call.clone(), Limit::FailingCall));
        }
        if self.body.subject.is_careful() && expr.id != site.call.id && !self.body.subject.is_failure(expr) {
            let doubted = self.doubted();
            self.because(doubted, unsplit, "stage 2 decides whether {} may panic", expr);
        }
        let handlers = site.handlers.iter().map(|handler| (handler, &Ty::Unknown));
        for (argument, param) in site.arguments.iter().map(|(argument, param)| (argument, param)).chain(handlers) {
            self.imply(if param.is_late() { Always } else { unsplit }, Needed(argument.id));
            let is_passed_on = self.body.declared_type(argument).is_some_and(|ty| ty.as_closure().is_some());
            match param {
                _ if param.is_late() || is_passed_on || matches!(param, Ty::Open) => {}
                Ty::Tuple(components) if param.is_mixed() && self.is_divisible(argument) => {
                    self.imply(Late(argument.id), unsplit);
                    self.divide(argument, components, unsplit);
                }

                _ if param.is_mixed() => self.because(Always, unsplit, "{} is passed whole", argument),
                _ => self.because(Late(argument.id), unsplit, "the stage-1 argument {} is not there in time", argument),
            }
            self.within(unsplit, |rules| rules.expr(argument));
        }
        if site.callee.is_some() {
            let point = self.point(expr);
            self.stages.calls.push(point);
        }
        self.stages.sites.insert(expr.id, site);
    }

    /// The types of the components, if `let pattern = value` takes apart a tuple that has some at each stage.
    pub(super) fn divided_value(&self, pattern: &Pattern, value: &Node) -> Option<Vec<Ty>> {
        let syn::Pat::Tuple(tuple) = &pattern.syntax else { return None };
        let is_flat = tuple.elems.iter().all(|part| matches!(part, syn::Pat::Ident(_) | syn::Pat::Wild(_)));
        match self.body.site(value, Marking::Unmarked)?.result {
            Ty::Tuple(components) if is_flat && components.iter().any(Ty::is_late) => Some(components),
            _ => None,
        }
    }

    pub(super) fn divided_declaration(&mut self, expr: &Node, pattern: &Pattern, components: &[Ty]) {
        let (late, value) = (Late(expr.id), expr.head());
        self.stages.divided.insert(value.id, components.to_vec());
        self.imply(Late(value.id), late);
        self.imply(late, Late(value.id));
        self.within(late, |rules| rules.expr(value));
        let syn::Pat::Tuple(tuple) = &pattern.syntax else { return };
        for (part, ty) in tuple.elems.iter().zip(components) {
            let syn::Pat::Ident(name) = part else { continue };
            let Some(id) = pattern.variable(&name.ident) else { continue };
            self.depths.insert(id, self.scopes.len());
            self.because(if ty.is_late() { Always } else { late }, Variable(id), "it is bound from {}", value);
            if !ty.is_late() {
                self.imply(Variable(id), late);
            }
        }
    }
}
