//! Calls at stage 1: which are staged, and what their boundaries are.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{Argument, Call, Callee, Form, HeldLifetime, Outcome, Role, Term};
use crate::desugar::control;
use crate::items::ty::{ClosureBoundary, Output, Ty};
use crate::items::FunctionId;
use crate::stdlib::functions;
use crate::syntax::tree::{Kind, Mutability, Node, Stage};
use crate::util::excerpt::excerpt;
use crate::util::names;
use proc_macro2::Ident;
use quote::ToTokens;

impl Checker<'_> {
    pub(super) fn calls_seen_function(&self, call: &Node) -> bool {
        self.typer
            .names
            .staged_function(call.callee())
            .is_some_and(|id| !self.typer.names.staged[id.0].has_plain_function())
    }

    /// The staged method of this item that `call` means. A receiver of unknown type needs a stage-2 part to show it.
    pub(super) fn seen_method(&self, call: &Node, receiver: &Ty, want: &Want) -> Option<FunctionId> {
        let names = self.typer.names;
        if receiver.is_late() {
            let id = names.staged_method(call, &receiver.at_stage_two());
            return id.filter(|id| names.staged[id.0].signature.late_receiver().is_some());
        }
        let id = names.staged_method(call, receiver)?;
        let takes_next = self.typer.names.staged[id.0].signature.params.iter().any(|param| param.ty.is_mixed());
        let passes_next = |argument: &Node| {
            argument.any(&|part| part.is_marker())
                || argument.variables().iter().any(|id| self.typer.variable(*id).is_mixed())
        };
        let gives_next = want.ty.is_mixed() || self.walk.chains.tried.get(&call.id).is_some_and(Ty::is_mixed);
        match receiver.referent() {
            Ty::Named(_) => Some(id),
            Ty::Unknown | Ty::Open => {
                (gives_next || (takes_next && call.arguments().iter().any(passes_next))).then_some(id)
            }
            _ => None,
        }
    }

    /// A path as a value: a constant, a constructor, or a staged function passed as a closure.
    pub(super) fn path(&mut self, expr: &Node, want: &Want) -> Checked {
        let seen = self.typer.names.staged_function(expr).map(|id| &self.typer.names.staged[id.0].signature.params);
        if let Some(arity) = seen.map(Vec::len).or(want.ty.as_closure().map(|closure| closure.params.len())) {
            let replacement = control::eta_expand(&mut self.build(), expr, arity);
            return self.rewrite(expr, replacement);
        }
        self.construct(expr, want)
    }

    pub(super) fn call(&mut self, expr: &Node, want: &Want) -> Checked {
        let callee = expr.callee();
        if let Some(id) = self.typer.names.staged_function(callee) {
            return self.seen_call(expr, id, None);
        } else if self.typer.is_constructor(expr, &want.ty) {
            return self.construct(expr, want);
        }
        let function = if matches!(callee.kind, Kind::Path(..)) {
            Checked::ground(callee, Ty::Unknown)
        } else {
            self.early(callee, &Want::ANY)
        };
        if function.ty.is_mixed() {
            return self.closure_call(expr, function);
        } else if matches!(function.ty, Ty::Error) {
            expr.arguments().iter().for_each(|argument| drop(self.early(argument, &Want::ANY)));
            return Checked::error();
        }
        let arguments: Vec<Checked> =
            expr.arguments().iter().map(|argument| self.early(argument, &Want::ANY)).collect();
        self.typer.refine_arguments(expr);
        for place in
            expr.arguments().iter().filter(|argument| matches!(argument.kind, Kind::Borrow(Mutability::Mutable)))
        {
            expr.arguments()
                .iter()
                .for_each(|other| self.borrows.note_stored(&mut self.typer, self.symbols, place, other));
        }
        let result = self.walk.chains.tried.get(&expr.id).unwrap_or(&want.ty).clone();
        let mixed = arguments.iter().position(|argument| argument.ty.is_mixed());
        let can_be_staged = matches!(self.typer.result_type(expr, Stage::One), Ty::Open)
            && callee.as_path().is_some_and(|path| !functions::is_std(path));
        if arguments.iter().any(|argument| matches!(argument.ty, Ty::Error)) {
            Checked::error()
        } else if let (Some(_), Some(at)) = (callee.as_variable(), mixed) {
            self.learn_closure(expr, &arguments, at)
        } else if can_be_staged && (mixed.is_some() || result.is_mixed()) {
            self.unseen_call(expr, arguments, &result)
        } else if let Some(at) = mixed {
            self.unsplittable_call(expr, arguments, at)
        } else {
            self.operation(expr, std::iter::once(function).chain(arguments).collect())
        }
    }

    /// A ground closure that is called with a `Next` turns out to be a staged one.
    fn learn_closure(&mut self, expr: &Node, arguments: &[Checked], at: usize) -> Checked {
        let params = arguments.iter().map(|argument| argument.ty.outline()).collect();
        let closure = crate::items::ty::ClosureTy {
            params,
            output: Output::of(Ty::Open),
            boundary: ClosureBoundary::Parameter(names::local("B")),
            bound: None,
            markers: Vec::new(),
        };
        self.typer.refine(expr.callee(), &Ty::Closure(closure.into()));
        let help = "declare the closure's parameter as `Next<…>`; or make the closure itself a `Next`, and call it inside `next!(…)`";
        self.error(
            &expr.arguments()[at],
            "this has a stage-2 part, but the closure that it is handed to has none",
            help,
        )
    }

    /// `drop` and `mem`'s functions work on each half. Nothing else that is not staged can take mixed data.
    fn unsplittable_call(&mut self, expr: &Node, arguments: Vec<Checked>, at: usize) -> Checked {
        let callee = expr.callee();
        let name = excerpt(callee.to_token_stream());
        if !functions::only_moves(expr) || !arguments.iter().all(|argument| argument.ty.is_mixed()) {
            let help = match arguments[at].ty.as_closure() {
                Some(_) => super::methods::AS_A_LOOP.to_owned(),
                None => format!("call it at stage 2: `next!({name}(prev!(…)))`"),
            };
            return self.error(
                &expr.arguments()[at],
                format!("this has a stage-2 part, but it is handed to `{name}`, which is not staged"),
                help,
            );
        }
        self.note_mutable_arguments(expr, expr.arguments());
        let ty = match (&arguments[0].ty, expr.head_name()) {
            (Ty::Ref(_, _, to), Some(name)) if name != "drop" && name != "swap" => (**to).clone(),
            _ => Ty::UNIT,
        };
        let early = (!arguments[0].ty.is_late()).then(|| expr.template.clone());
        let path = Term::rust(Some(callee.template.clone()), Some(callee.template.clone()), Vec::new(), Role::Inert);
        let parts = std::iter::once(path).chain(arguments.into_iter().map(|argument| argument.term)).collect();
        Checked::new(Term::rust(early, Some(expr.template.clone()), parts, Role::Expression), ty)
    }

    fn note_mutable_arguments(&mut self, call: &Node, arguments: &[Node]) {
        for argument in arguments {
            let ty = self.typer.of(argument);
            if ty.any(
                &|ty| matches!(ty, Ty::Ref(_, Mutability::Mutable, to) if to.has_shape() && to.as_closure().is_none()),
            ) {
                self.shapes.reshape(&mut self.typer, argument, call);
            }
            self.shapes.pass(&mut self.typer, &ty, call);
        }
    }

    /// Notes what [`check_lent_closures`](super::check_lent_closures) needs of a staged call.
    fn note_closures(&mut self, expr: &Node, callee: &Callee) {
        let is_call_of_closure = matches!(callee, Callee::Closure { .. });
        let given = expr.parts.iter().skip(usize::from(is_call_of_closure));
        let closures: Vec<&Node> = given.filter(|part| self.typer.of(part).as_closure().is_some()).collect();
        let seen = if let Callee::Seen { id, .. } = callee { Some(*id) } else { None };
        let reshaping = closures.iter().filter(|closure| self.shapes.reshaped_by(&self.typer.of(closure)).is_some());
        let reshaping: Vec<_> = reshaping.map(|&closure| (seen, closure.clone())).collect();
        let uses = &mut self.walk.closure_uses;
        uses.reshaping.extend(reshaping);
        if is_call_of_closure || !closures.is_empty() {
            uses.is_any = true;
            uses.is_speculated |= self.shapes.now.control > 0;
        }
        if !closures.is_empty() {
            uses.lent_to.push(seen);
        }
    }

    pub(super) fn argument(&self, expr: &Node, checked: Checked, declared: Option<&Ty>) -> Argument {
        let variable = expr.as_variable().filter(|id| !self.symbols.variable(*id).mutable);
        let passes = variable.and_then(|id| self.given.params.iter().position(|param| param.as_variable() == Some(id)));
        let is_stable = variable.is_some()
            || matches!(expr.kind, Kind::Literal(_))
            || (matches!(expr.kind, Kind::Borrow(_)) && expr.operand().as_variable().is_some());
        let ty = declared.cloned().unwrap_or(checked.ty).closed();
        let borrows = match self.typer.of(expr) {
            Ty::Ref(Some(lifetime), ..) => HeldLifetime(vec![lifetime]),
            _ => self.borrows.lifetime_of(&self.typer, std::slice::from_ref(expr)),
        };
        Argument { term: checked.term, borrows, passes: passes.filter(|_| !ty.has_mutable_reference()), ty, is_stable }
    }

    pub(super) fn staged(
        &mut self,
        expr: &Node,
        name: &Ident,
        callee: Callee,
        args: Vec<Argument>,
        output: Output,
    ) -> Checked {
        self.note_mutable_arguments(expr, &expr.parts);
        self.note_closures(expr, &callee);
        let outcome = output.failure.as_ref().map_or(Outcome::Passed, |wrapper| Outcome::Caught(wrapper.class));
        let guard = self.reach.guard();
        let ty = output.whole();
        let call = Call {
            site: self.site(),
            origin: expr.id,
            callee,
            args,
            output,
            handling: None,
            outcome,
            fails_later: false,
            guard,
            name: name.clone(),
        };
        Checked::new(Form::Call(Box::new(call)), ty)
    }

    fn closure_call(&mut self, expr: &Node, function: Checked) -> Checked {
        let Some(closure) = function.ty.as_closure().cloned() else {
            return self.conform(expr.callee(), function, &Want::ground(Why::Operand));
        };
        if closure.params.len() + 1 != expr.parts.len() {
            return self.wrong_arity(expr, closure.params.len());
        }
        let mut args = Vec::new();
        for (argument, param) in expr.arguments().iter().zip(&closure.params) {
            let open = matches!(closure.boundary, ClosureBoundary::Own(_)) && matches!(param, Ty::Unknown);
            let checked = self.early(argument, &if open { Want::ANY } else { Want::declared(param.clone()) });
            if matches!(checked.ty, Ty::Error) {
                return checked;
            }
            args.push(self.argument(argument, checked, Some(param).filter(|_| !open)));
        }
        let given = crate::items::ty::ClosureTy {
            params: args.iter().map(|argument| argument.ty.without_lifetimes()).collect(),
            ..(*closure).clone()
        };
        if let Some(at) =
            given.params.iter().zip(&closure.params).position(|(given, param)| given.is_mixed() && !param.is_mixed())
        {
            if let Some(id) = expr.callee().as_variable() {
                self.typer.relearn(id, Ty::Closure(given.into()));
            }
            return self.error(
                &expr.arguments()[at],
                "this has a stage-2 part, but the closure takes a stage-1 value here",
                "declare the closure's parameter as `Next<…>`",
            );
        }
        let name = expr
            .callee()
            .as_variable()
            .map_or_else(|| names::local("closure"), |id| self.symbols.variable(id).name.clone());
        let callee = Callee::Closure { value: function.term, boundary: closure.boundary.clone() };
        self.staged(expr, &name, callee, args, closure.output.clone())
    }

    pub(super) fn wrong_arity(&mut self, expr: &Node, expected: usize) -> Checked {
        let count = if expected == 1 { "1 argument".to_owned() } else { format!("{expected} arguments") };
        self.error(
            expr,
            format!("this call should have {count}"),
            "pass the stage-1 and the `Next` arguments together, as in the signature",
        )
    }
}
