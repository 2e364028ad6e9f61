//! Stage-1 closures, and the iterator and `Option` methods whose closures are loops and branches by another name.

use super::jumps::Ending;
use super::sugar::{self, Gives, Inliner};
use super::{Checked, Checker, Want, Why};
use crate::term::{self, Binding, Form};
use crate::tree::{Closure, Kind, Node, Stage, TargetId};
use crate::ty::{Class, ClosureBoundary, ClosureTy, Output, Ty};
use proc_macro2::TokenStream;
use quote::quote;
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
            false => self.ground_closure(expr, closure, &params),
        };
        (self.walk.guarded, self.walk.escapes, self.walk.held) = outside;
        checked
    }

    fn ground_closure(&mut self, expr: &Node, closure: &Closure, params: &[Binding]) -> Checked {
        self.enter_ground_frame(closure.target);
        let body = self.early(&expr.parts[0], &Want::ANY);
        self.leave_target();
        let takes_next = params.iter().any(|param| param.annotation.as_ref().is_some_and(Ty::is_mixed));
        if body.term.is_ground() && !takes_next {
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
        let body = match output.failure {
            Some(_) => self
                .learned
                .fallible_bodies
                .entry(expr.id)
                .or_insert_with(|| sugar::successes(self.symbols, &expr.parts[0], closure.target))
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
            self.walk.reshaping_closures.insert(index, home);
        }
        let boundary = boundary.unwrap_or(ClosureBoundary::Own(index));
        let ty = ClosureTy {
            params: params.iter().map(|param| param.ty.clone()).collect(),
            output: output.clone(),
            boundary: boundary.clone(),
            bound: None,
        };
        let (target, capture, is_annotated) = (closure.target, closure.capture, closure.output.is_some());
        let closure = term::Closure {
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

    /// The loop or `match` that a method call with a stage-2 part stands for, if it is one of those.
    pub(super) fn inline_method(&mut self, expr: &Node, name: &str, want: &Want) -> Option<syn::Result<Node>> {
        if name == "try_fold" || name == "try_for_each" {
            self.learned.changed |= self.learned.split_tries.insert(expr.id);
        }
        let runtime = self.runtime;
        let receiver = self.type_of(&expr.parts[0]);
        let is_optional = receiver.class() == Class::Option || want.ty.class() == Class::Option;
        let (some, none) = match receiver.class() {
            Class::Result => (quote!(#runtime::Ok), quote!(#runtime::Err(_))),
            _ => (quote!(#runtime::Some), quote!(#runtime::None)),
        };
        let mut inliner = Inliner::new(self.symbols);
        let (state, value) = (inliner.symbols.fresh("result"), inliner.symbols.fresh("present"));
        let choose = |inliner: &mut Inliner, present: TokenStream, absent: TokenStream| {
            let optional = inliner.part(&expr.parts[0]);
            quote!(match #optional { #some(#value) => #present, #none => #absent })
        };
        let argument = [quote!(#value)];
        let rust = match (name, expr.parts.as_slice()) {
            ("for_each", [items, function]) => for_each(&mut inliner, items, function, Gives::Value),
            ("fold", [items, initial, function]) => fold(&mut inliner, [items, initial, function], Gives::Value),
            ("reduce", [items, function]) => {
                let (some, none) = (quote!(#runtime::Some), quote!(#runtime::None));
                let mut step = |inliner: &mut Inliner, item: TokenStream| {
                    let folded = inliner.apply(function, &[quote!(#value), item.clone()], Gives::Value);
                    quote!(#state = #some(match #state { #some(#value) => #folded, #none => #item }))
                };
                inliner.each(items, Gives::Value, &quote!(let mut #state = #none;), &mut step, &quote!(#state))
            }
            ("find_map", [items, function])
                if !matches!(items.unwrapped().kind, Kind::Variable(_) | Kind::Field(_)) =>
            {
                let (label, some) = (inliner.symbols.label("found"), quote!(#runtime::Some));
                let mut step = |inliner: &mut Inliner, item: TokenStream| {
                    let found = inliner.apply(function, &[item], Gives::Value);
                    quote!(if let #some(#value) = #found { break #label #some(#value); })
                };
                let search = inliner.each(items, Gives::Value, &quote!(), &mut step, &quote!(#runtime::None));
                quote!(#label: { #search })
            }
            ("collect", [items]) if items.unwrapped().is_method("map") => {
                let finish = |items: TokenStream| expr.template.fill_with(&[quote!(#items.into_iter())]);
                collect(&mut inliner, items, Gives::Value, runtime, &finish)
            }
            ("map", [_, function]) if receiver.class() == Class::Result => {
                let (mapped, optional, error) = (
                    inliner.apply(function, &argument, Gives::Value),
                    inliner.part(&expr.parts[0]),
                    inliner.symbols.fresh("error"),
                );
                quote!(match #optional { #some(#value) => #some(#mapped), #runtime::Err(#error) => #runtime::Err(#error) })
            }
            ("map" | "and_then", [_, function]) if is_optional => {
                let mapped = inliner.apply(function, &argument, Gives::Value);
                choose(&mut inliner, if name == "map" { quote!(#some(#mapped)) } else { mapped }, none.clone())
            }
            ("unwrap_or_else", [_, function]) if receiver.class() != Class::Result => {
                let fallback = inliner.apply(function, &[], Gives::Value);
                choose(&mut inliner, quote!(#value), fallback)
            }
            ("map_or_else", [_, fallback, function]) if receiver.class() != Class::Result => {
                let (fallback, mapped) =
                    (inliner.apply(fallback, &[], Gives::Value), inliner.apply(function, &argument, Gives::Value));
                choose(&mut inliner, mapped, fallback)
            }
            ("map_or", [optional, fallback, function]) => {
                let (optional, fallback, mapped) =
                    (inliner.part(optional), inliner.part(fallback), inliner.apply(function, &argument, Gives::Value));
                quote!(match (#optional, #fallback) { (#some(#value), _) => #mapped, (_, #state) => #state })
            }
            ("then_some", [condition, present]) => {
                let (condition, present) = (inliner.part(condition), inliner.part(present));
                quote!(match (#condition, #present) { (true, #value) => #some(#value), (false, _) => #none })
            }
            ("then", [condition, function]) => {
                let (condition, present) = (inliner.part(condition), inliner.apply(function, &[], Gives::Value));
                quote!(if #condition { #some(#present) } else { #none })
            }
            _ => return None,
        };
        Some(inliner.finish(rust))
    }

    /// `map(f).collect()`, `try_fold` or `try_for_each` under a `?`, as a loop that fails at the first failure.
    pub(super) fn fallible_loop(&mut self, operand: &Node) -> Option<syn::Result<Node>> {
        let Kind::Method(name, _) = &operand.kind else { return None };
        let is_split =
            self.learned.rewrites.contains_key(&operand.id) || self.learned.split_tries.contains(&operand.id);
        if !is_split || self.function.signature.output.failure.is_none() {
            return None;
        }
        let mut inliner = Inliner::new(self.symbols);
        let rust = match (name.to_string().as_str(), operand.parts.as_slice()) {
            ("collect", [items]) if items.unwrapped().is_method("map") => {
                collect(&mut inliner, items, Gives::Success, self.runtime, &|items| items)
            }
            ("try_fold", [items, initial, function]) => fold(&mut inliner, [items, initial, function], Gives::Success),
            ("try_for_each", [items, function]) => for_each(&mut inliner, items, function, Gives::Success),
            _ => return None,
        };
        let replacement = inliner.finish(rust);
        self.learned.inlined.extend(inliner.fallible.iter().map(|target| (*target, Ending::Fallible)));
        Some(replacement)
    }
}

fn for_each(inliner: &mut Inliner, items: &Node, function: &Node, gives: Gives) -> TokenStream {
    inliner.each(
        items,
        Gives::Value,
        &quote!(),
        &mut |inliner, item| inliner.apply(function, &[item], gives),
        &quote!(),
    )
}

fn fold(inliner: &mut Inliner, [items, initial, function]: [&Node; 3], gives: Gives) -> TokenStream {
    let (state, initial) = (inliner.symbols.fresh("result"), inliner.part(initial));
    let mut step = |inliner: &mut Inliner, item: TokenStream| {
        let folded = inliner.apply(function, &[quote!(#state), item], gives);
        quote!(#state = #folded)
    };
    inliner.each(items, Gives::Value, &quote!(let mut #state = #initial;), &mut step, &quote!(#state))
}

fn collect(
    inliner: &mut Inliner,
    items: &Node,
    gives: Gives,
    runtime: &TokenStream,
    finish: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let state = inliner.symbols.fresh("result");
    inliner.each(
        items,
        gives,
        &quote!(let mut #state = #runtime::Vec::new();),
        &mut |_, item| quote!(#state.push(#item)),
        &finish(quote!(#state)),
    )
}
