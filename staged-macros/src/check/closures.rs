//! Stage-1 closures.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{self, Binding, Form};
use crate::desugar::results::{successes, Passing};
use crate::items::ty::{ClosureBoundary, ClosureTy, Output, Ty};
use crate::syntax::tree::{Closure, Node, Stage, TargetId, VarId};

use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn closure(&mut self, expr: &Node, closure: &Closure, want: &Want) -> Checked {
        let wanted = want.ty.as_closure().cloned();
        let inputs = self
            .typer
            .take_closure_inputs(expr)
            .or(wanted.as_ref().map(|wanted| wanted.params.clone()))
            .unwrap_or_default();
        let before = self.shapes.now;
        let params = closure.params.iter().enumerate().map(|(index, pattern)| {
            let annotation = pattern.annotation.as_ref().map(|written| self.typer.read(written, Stage::One));
            let ty = annotation.clone().unwrap_or(Ty::Open).merged(inputs.get(index).unwrap_or(&Ty::Open));
            self.borrows.lend(pattern, &self.function.signature.lifetimes().cloned().collect::<Vec<_>>());
            self.parameter(pattern, &ty, annotation)
        });
        let params: Vec<Binding> = params.collect();
        let annotation = closure.output.as_ref().map(|written| self.typer.read(written, Stage::One));
        let is_staged = wanted.is_some()
            || self.learned.staged_closures.contains(&expr.id)
            || annotation.as_ref().is_some_and(Ty::is_mixed);
        let outside = (self.reach.may_skip, self.reach.escapes, std::mem::take(&mut self.walk.holds.shared));
        (self.reach.may_skip, self.reach.may_vary) = (true, true);
        let checked = match is_staged {
            true => {
                let output = annotation.or(wanted.as_ref().map(|wanted| wanted.output.whole()));
                let dynamic = wanted.is_some_and(|wanted| wanted.boundary == ClosureBoundary::Dynamic);
                self.staged_closure(expr, closure, params, output, dynamic.then_some(ClosureBoundary::Dynamic), before)
            }
            false => self.ground_closure(expr, closure, &params, before),
        };
        (self.reach.may_skip, self.reach.escapes, self.walk.holds.shared) = outside;
        checked
    }

    fn ground_closure(
        &mut self,
        expr: &Node,
        closure: &Closure,
        params: &[Binding],
        before: super::shapes::Moment,
    ) -> Checked {
        self.enter_ground_frame(closure.target);
        let body = self.early(expr.body(), &Want::ANY);
        self.leave_target();
        let takes_next = params.iter().any(|param| param.annotation.as_ref().is_some_and(Ty::is_mixed));
        if body.term.is_ground() && !takes_next {
            let is_taken =
                |id: &VarId| self.shapes.home(*id) <= before && self.typer.variable(*id).may_drop_at_stage_two();
            if let (Some(keyword), true) = (closure.capture, expr.variables().iter().any(is_taken)) {
                return self.error(
                    keyword,
                    "this closure takes mixed data, but exists only at stage 1 and so cannot drop its leaves",
                    "remove `move`, or compute what it needs in a `let` before",
                );
            }
            return Checked::ground(expr, Ty::Open);
        }
        self.typer.needs_another_walk |= self.learned.staged_closures.insert(expr.id);
        Checked::new(Form::Diverge(Box::new(body.term)), Ty::Error)
    }

    fn staged_closure(
        &mut self,
        expr: &Node,
        closure: &Closure,
        params: Vec<Binding>,
        declared: Option<Ty>,
        boundary: Option<ClosureBoundary>,
        before: super::shapes::Moment,
    ) -> Checked {
        let learned = self.typer.learned(expr).cloned().unwrap_or(Ty::Open);
        let mut output = Output::of(declared.unwrap_or(Ty::Open).merged(&learned));
        if let (Some(wrapper), false) = (&output.failure, self.learned.fallible_bodies.contains_key(&expr.id)) {
            let body = successes(&mut self.build(), expr.body(), closure.target, Passing::of(wrapper.class));
            self.learned.fallible_bodies.insert(expr.id, body);
        }
        let body = self
            .learned
            .fallible_bodies
            .get(&expr.id)
            .filter(|_| output.failure.is_some())
            .unwrap_or(expr.body())
            .clone();
        let (index, reshapes) = (self.walk.closures, self.shapes.count());
        self.walk.closures += 1;
        self.enter_frame(closure.target, &output);
        let checked = self.early(&body, &Want { ty: output.value.clone(), why: Why::Branches });
        let mut values = self.leave_target();
        values.push(checked.ty);
        let found = self.join(expr, &values);
        if output.failure.is_none() && Output::of(found.clone()).failure.is_some() {
            self.typer.learn(expr, &found);
        }
        output.value = match output.value.merged(&found) {
            Ty::Never => Ty::UNIT,
            value => value.closed(),
        };
        if output.value.any(&|ty| matches!(ty, Ty::Closure(_))) {
            return self.error(
                expr,
                "a stage-1 closure cannot return another that has a stage-2 part",
                "take all the parameters in one closure",
            );
        }
        let boundary = boundary.unwrap_or(ClosureBoundary::Own(index));
        self.shapes.note_closure(&boundary, before, reshapes);
        let ty = ClosureTy {
            params: params.iter().map(|param| param.ty.clone()).collect(),
            output: output.clone(),
            boundary: boundary.clone(),
            bound: None,
            markers: Vec::new(),
        };
        let (target, capture, is_annotated) = (closure.target, closure.capture, closure.output.is_some());
        let closure = term::ClosureTerm {
            index,
            target,
            capture,
            params,
            output,
            is_annotated,
            boundary,
            body: checked.term,
            span: expr.span,
        };
        Checked::new(Form::Closure(Box::new(closure)), Ty::Closure(Rc::new(ty)))
    }

    pub(super) fn deferred(&mut self, expr: &Node, target: TargetId) -> Checked {
        self.enter_ground_frame(target);
        let body = self.skippable(expr.body(), &Want::ANY);
        self.leave_target();
        match body.term.is_ground() {
            true => Checked::ground(expr, Ty::Unknown),
            false => self.error(
                expr,
                "a stage-1 `async` or `const` block cannot have a stage-2 part",
                "move the whole block into `next!(…)`",
            ),
        }
    }
}
