//! Stage-1 closures.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{self, Binding, Form};
use crate::desugar::sugar;
use crate::items::ty::{ClosureBoundary, ClosureTy, Output, Ty};
use crate::syntax::tree::{Closure, Kind, Node, Stage, TargetId, VarId};

use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn closure(&mut self, expr: &Node, closure: &Closure, want: &Want) -> Checked {
        let wanted = want.ty.as_closure().cloned();
        let inputs = self
            .walk
            .closure_inputs
            .remove(&expr.id)
            .or(wanted.as_ref().map(|wanted| wanted.params.clone()))
            .unwrap_or_default();
        let before = self.walk.position;
        let params = closure.params.iter().enumerate().map(|(index, pattern)| {
            let annotation = pattern
                .annotation
                .as_ref()
                .map(|written| self.scope().read(written, Stage::One, &mut self.walk.errors));
            let ty = annotation.clone().unwrap_or(Ty::Open).merged(inputs.get(index).unwrap_or(&Ty::Open));
            self.note_borrows(pattern, &self.function.signature.lifetimes().map(ToString::to_string).collect());
            self.parameter(pattern, &ty, annotation)
        });
        let params: Vec<Binding> = params.collect();
        let annotation =
            closure.output.as_ref().map(|written| self.scope().read(written, Stage::One, &mut self.walk.errors));
        let is_staged = wanted.is_some()
            || self.learned.staged_closures.contains(&expr.id)
            || annotation.as_ref().is_some_and(Ty::is_mixed);
        let outside = (self.walk.guarded, self.walk.escapes, std::mem::take(&mut self.walk.held));
        (self.walk.guarded, self.walk.unsettled) = (true, true);
        let checked = match is_staged {
            true => {
                let output = annotation.or(wanted.as_ref().map(|wanted| wanted.output.whole()));
                let dynamic = wanted.is_some_and(|wanted| wanted.boundary == ClosureBoundary::Dynamic);
                self.staged_closure(expr, closure, params, output, dynamic.then_some(ClosureBoundary::Dynamic), before)
            }
            false => self.ground_closure(expr, closure, &params, before),
        };
        (self.walk.guarded, self.walk.escapes, self.walk.held) = outside;
        checked
    }

    fn ground_closure(
        &mut self,
        expr: &Node,
        closure: &Closure,
        params: &[Binding],
        before: super::Position,
    ) -> Checked {
        self.enter_ground_frame(closure.target);
        let body = self.early(&expr.parts[0], &Want::ANY);
        self.leave_target();
        let takes_next = params.iter().any(|param| param.annotation.as_ref().is_some_and(Ty::is_mixed));
        if body.term.is_ground() && !takes_next {
            let is_taken = |id: &VarId| {
                self.walk
                    .types
                    .variables
                    .get(id)
                    .is_some_and(|variable| variable.home <= before && variable.ty.may_drop_at_stage_two())
            };
            if let (Some(keyword), true) = (closure.capture, expr.variables().iter().any(is_taken)) {
                return self.error(
                    keyword,
                    "this closure takes mixed data, but exists only at stage 1 and so cannot drop its leaves",
                    "remove `move`, or compute what it needs in a `let` before",
                );
            }
            return Checked::ground(expr, Ty::Open);
        }
        self.learned.changed |= self.learned.staged_closures.insert(expr.id);
        Checked::new(Form::Diverge(Box::new(body.term)), Ty::Error)
    }

    fn staged_closure(
        &mut self,
        expr: &Node,
        closure: &Closure,
        params: Vec<Binding>,
        declared: Option<Ty>,
        boundary: Option<ClosureBoundary>,
        before: super::Position,
    ) -> Checked {
        let learned = self.learned.exprs.get(&expr.id).cloned().unwrap_or(Ty::Open);
        let mut output = Output::of(declared.unwrap_or(Ty::Open).merged(&learned));
        let body = match &output.failure {
            Some(wrapper) => self
                .learned
                .fallible_bodies
                .entry(expr.id)
                .or_insert_with(|| {
                    sugar::successes(
                        self.symbols,
                        &expr.parts[0],
                        closure.target,
                        sugar::Passing::of(wrapper.class, self.runtime),
                    )
                })
                .clone(),
            None => expr.parts[0].clone(),
        };
        let (index, reshapes) = (self.walk.closures, self.walk.reshapes.len());
        self.walk.closures += 1;
        self.enter_frame(closure.target, &output);
        let checked = self.early(&body, &Want { ty: output.value.clone(), why: Why::Branches });
        let mut values = self.leave_target();
        values.push(checked.ty);
        let found = self.join(expr, &values);
        if output.failure.is_none() && Output::of(found.clone()).failure.is_some() {
            self.learn(expr, &found);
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
        if let Some(home) =
            self.walk.reshapes.iter().skip(reshapes).map(|reshape| reshape.home).filter(|home| *home <= before).min()
        {
            self.walk.reshaping_closures.push((boundary.clone().unwrap_or(ClosureBoundary::Own(index)), home));
        }
        let boundary = boundary.unwrap_or(ClosureBoundary::Own(index));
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
        let body = self.guarded(|checker| checker.early(&expr.parts[0], &Want::ANY));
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

    /// Tells a closure literal what the method that it is passed to calls it with.
    pub(super) fn note_closure_inputs(&mut self, call: &Node, closure: &Node) {
        let Kind::Method(name, _) = &call.kind else { return };
        let initial = call.parts.get(1).map_or(Ty::Unknown, |initial| self.type_of(initial));
        let inputs = super::known_methods::closure_inputs(
            &self.as_iterator(&self.type_of(&call.parts[0])),
            &name.to_string(),
            initial,
        );
        self.walk.closure_inputs.insert(closure.id, inputs);
    }
}
