//! Method calls at stage 1: on ground values, on mixed data, and of staged methods.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{Access, Callee, Certainty, Form, Hold, Outcome, Role, Term};
use crate::items::ty::{Class, Ty};
use crate::stdlib::methods::Habit;
use crate::stdlib::methods::{Effect, Operand, StdMethod};
use crate::syntax::template::{hole, Filler, Template};
use crate::syntax::tree::ExprId;
use crate::syntax::tree::{Kind, Node, Stage};
use crate::typing::methods::MethodCall;
use crate::util::excerpt::excerpt;
use crate::util::ids::{IdMap, IdSet};
use proc_macro2::Ident;
use quote::{quote, ToTokens};

pub(super) const AS_A_LOOP: &str = "write it as a `for` loop, or with `fold`, `for_each` or `map(…).collect()`";

/// What the calls around a method call have shown of it.
#[derive(Default)]
pub(super) struct Chains {
    /// Calls under a `?`, and what their success should be.
    pub tried: IdMap<ExprId, Ty>,
    /// `map`s with a stage-2 part, which only a loop can consume.
    pub pending_maps: IdSet<ExprId>,
    /// Calls whose next method shows that they give an `Option` or a `Result`.
    pub optional: IdSet<ExprId>,
}

/// `expr` with a hole for its first part only.
pub(super) fn around_receiver(expr: &Node) -> Template {
    Template::new(expr.template.fill(&mut |index| {
        Filler::Verbatim(if index == 0 { hole(0).into_token_stream() } else { expr.parts[index].to_token_stream() })
    }))
}

pub(super) fn compose(outer: &Template, inner: Option<&Template>) -> Template {
    let hole = || Filler::Verbatim(hole(0).into_token_stream());
    inner.map_or_else(
        || outer.clone(),
        |inner| Template::new(outer.fill(&mut |_| Filler::Verbatim(inner.fill(&mut |_| hole())))),
    )
}

/// Whether a held index has no stage-2 code of its own.
pub(super) fn is_plain_index(index: &Term) -> bool {
    match &index.form {
        Form::Hold(hold) => hold.value.is_ground(),
        other => other.children().into_iter().all(is_plain_index),
    }
}

impl Checker<'_> {
    pub(super) fn method(&mut self, expr: &Node, name: &Ident, want: &Want) -> Checked {
        if Habit::Looping.of(name) || (name == "collect" && expr.receiver().is_method("map")) {
            self.note_loop_source(expr.receiver());
        }
        if Habit::ShowingOption.of(name)
            || (name == "unwrap_or_else" && !expr.arguments().iter().any(crate::desugar::combinators::takes_argument))
        {
            self.walk.chains.optional.insert(expr.receiver().unwrapped().id);
        }
        let receiver = self.early(expr.receiver(), &Want::ANY);
        if let Some(id) = self.seen_method(expr, &receiver.ty, want) {
            return self.seen_call(expr, id, Some(receiver));
        } else if receiver.ty.is_late() {
            let text = excerpt(expr.receiver().to_token_stream());
            let arguments = if expr.parts.len() > 1 { "…" } else { "" };
            let call = format!("prev!({text}).{name}({arguments})");
            let mut help = if want.why == Why::Prev {
                format!("call it at stage 2: `{call}`")
            } else {
                format!("call it at stage 2: `next!({call})`")
            };
            if matches!(&receiver.term.form, Form::Call(call) if matches!(call.callee, Callee::Unseen { .. } | Callee::UnseenMethod { .. }))
            {
                help = format!(
                    "if that function can fail at stage 1, say so: `let result: Result<Next<_>, _> = {text};`, or `Option<Next<_>>`; otherwise {help}"
                );
            }
            return self.error(
                name,
                format!("`{name}` is called on a `Next`, whose value exists only at stage 2"),
                help,
            );
        }
        if receiver.ty.is_mixed() {
            self.mixed_method(expr, name, receiver, want)
        } else {
            self.ground_method(expr, name, receiver, want)
        }
    }

    pub(super) fn note_loop_source(&mut self, mut source: &Node) {
        while source.method_name().is_some_and(|name| Habit::KeepingLength.of(name)) {
            self.learned.loop_sources.insert(source.id);
            source = source.receiver().unwrapped();
        }
    }

    fn ground_method(&mut self, expr: &Node, name: &Ident, receiver: Checked, want: &Want) -> Checked {
        let mut parts = vec![receiver];
        for argument in expr.arguments() {
            self.typer.note_closure_inputs(expr, argument);
            parts.push(self.early(argument, &Want::ANY));
            self.borrows.note_stored(&mut self.typer, self.symbols, expr.receiver(), argument);
        }
        let (is_loop, name) = (Habit::Looping.of(name), &name.to_string());
        let takes_closure =
            expr.arguments().iter().any(|argument| matches!(argument.unwrapped().kind, Kind::Closure(_)));
        let is_split = parts[1..].iter().any(|part| part.ty.is_mixed() || (takes_closure && !part.term.is_ground()))
            || (["collect", "sum", "product"].contains(&name.as_str()) || is_loop)
                && self.walk.chains.pending_maps.contains(&expr.receiver().unwrapped().id)
            || name == "extend"
                && expr.arguments().iter().any(|items| self.walk.chains.pending_maps.contains(&items.unwrapped().id))
            || want.ty.is_mixed() && name != "unwrap_or";
        if let Some(replacement) = is_split.then(|| self.inline_method(expr, name, want)).flatten() {
            return self.rewrite(expr, replacement);
        } else if name == "map" && (is_split || self.walk.chains.pending_maps.contains(&expr.receiver().unwrapped().id))
        {
            return self.pending_map(expr);
        }
        let Some(at) = parts.iter().position(|part| part.ty.is_mixed()) else { return self.operation(expr, parts) };
        if name == "zip" && at == 1 {
            return self.zip(expr, parts);
        }
        self.typer.result_type(expr, Stage::One);
        if parts.iter().any(|part| matches!(part.ty, Ty::Error)) {
            return Checked::error();
        }
        if matches!(parts[0].ty.referent().class(), Class::Map | Class::Set) {
            self.give_up_on(expr.receiver());
            let help = "use a `Vec<(Key, Next<T>)>`, or a map of indices into a `Vec<Next<T>>`";
            return self.error(
                &expr.parts[at],
                "this has a stage-2 part, and a stage-1 map or set cannot hold one",
                help,
            );
        }
        let help = match parts[at].ty.as_closure() {
            Some(_) => AS_A_LOOP.to_owned(),
            None => format!("if `{name}` is a staged method in another item, call it by path: `Type::{name}(receiver, …)`; otherwise move the call into `next!(…)`, with `prev!` on each `Next` and `hold!` on stage-1 values"),
        };
        self.error(
            &expr.parts[at],
            format!("this has a stage-2 part, but it is handed to `{name}`, which cannot be split"),
            help,
        )
    }

    /// A `map` with a stage-2 part is an error, unless what consumes it turns it into a loop.
    fn pending_map(&mut self, expr: &Node) -> Checked {
        self.walk.chains.pending_maps.insert(expr.id);
        let help = "follow an iterator's `map` directly with `collect`, `fold`, `for_each` or `sum::<T>()`, or write a `for` loop; if it maps an `Option`, use `match`";
        let Kind::Method(name, _) = &expr.kind else { return Checked::error() };
        self.error(name, "this `map` has a stage-2 part, and stage 1 cannot tell when it runs", help)
    }

    fn mixed_method(&mut self, expr: &Node, name: &Ident, receiver: Checked, want: &Want) -> Checked {
        let text = name.to_string();
        let is_fallible = matches!(receiver.ty.class(), Class::Option | Class::Result);
        let is_iterator = matches!(receiver.ty.referent(), Ty::Iter(_));
        if is_fallible && (Habit::Unwrapping.of(name) || Habit::ChangingFailure.of(name)) {
            self.ground_arguments(expr);
            return if Habit::ChangingFailure.of(name) {
                self.change_failure(expr, &text, receiver)
            } else {
                self.unwrapped(expr, receiver, Outcome::Converted)
            };
        } else if is_iterator && self.only_reads_early_parts(expr, name, &receiver) {
            return Checked::ground(expr, self.typer.result_type(expr, Stage::One));
        } else if let Some(replacement) = self.inline_method(expr, &text, want) {
            return self.rewrite(expr, replacement);
        } else if is_iterator && text == "map" {
            return self.pending_map(expr);
        } else if is_iterator && text == "find" && expr.parts.len() == 2 {
            return self.find(expr, receiver);
        } else if is_iterator && text == "zip" && expr.parts.len() == 2 {
            let other = self.early(expr.first_argument(), &Want::ANY);
            return self.zip(expr, vec![receiver, other]);
        }
        let Some((effect, operands)) = MethodCall::new(StdMethod::named(name), &receiver.ty)
            .effect_on_mixed()
            .filter(|(_, operands)| operands.len() + 1 == expr.parts.len())
        else {
            let help = "take the data apart at stage 1 with `match`, indexing or a `for` loop; or keep the whole value in a `Next`";
            return self.error(name, format!("`{name}` cannot be split, and this value has a stage-2 part"), help);
        };
        if effect == Effect::Asks && is_iterator && text != "len" && !matches!(expr.receiver().kind, Kind::Method(..)) {
            return self.error(
                name,
                format!("`{name}` would advance this iterator at stage 1 only"),
                "call it on a fresh `.iter()`",
            );
        } else if effect == Effect::Reshapes
            && !(is_iterator && receiver.is_view && matches!(expr.receiver().kind, Kind::Method(..)))
        {
            self.shapes.reshape(&mut self.typer, expr.receiver(), expr);
        }
        let mut is_view = receiver.is_view;
        let (element, takes_leaves) = (receiver.ty.referent().argument(0), receiver.ty.may_drop_at_stage_two());
        let mut parts = vec![receiver.term];
        for (argument, operand) in expr.arguments().iter().zip(operands) {
            self.typer.note_closure_inputs(expr, argument);
            let term = match operand {
                Operand::Element => self.component(argument, &Want::declared(element.clone())).term,
                Operand::Alike => self.alike(argument, &receiver.ty),
                Operand::Index => self.hold_index(argument),
                Operand::Ground => self.early(argument, &Want::ground(Why::Condition)).term,
            };
            is_view &= term.is_ground() || (*operand == Operand::Index && is_plain_index(&term));
            parts.push(term);
        }
        let ty = self.typer.result_type(expr, Stage::One);
        let (source, runtime) = (hole(0), self.given.runtime);
        let (early, late) = match text.as_str() {
            "is_some_and" if takes_leaves => (expr.template.clone(), Some(self.drop_of_part())),
            _ if effect == Effect::Asks && is_view => return Checked::ground(expr, ty),
            _ if effect == Effect::Asks => (
                expr.template.clone(),
                self.drop_of_temporary(expr.receiver()).filter(|_| parts[1..].iter().all(Term::is_ground)),
            ),
            "enumerate" => (expr.template.clone(), Some(Template::new(quote!(#runtime::paired_second(#source))))),
            "collect" => {
                let collected = Template::new(quote!(#source.collect::<#runtime::Vec<_>>()));
                (collected.clone(), Some(collected))
            }
            _ => (expr.template.clone(), Some(expr.template.clone())),
        };
        let ty = if text == "collect" { Ty::std("Vec", [element]) } else { ty };
        Checked {
            term: Term::rust(Some(early), late, parts, Role::Expression),
            ty,
            is_view: is_view && effect == Effect::Views,
        }
    }

    /// Whether this maps a fresh view of mixed data to ground items, which stage 1 can do alone.
    fn only_reads_early_parts(&mut self, expr: &Node, name: &Ident, receiver: &Checked) -> bool {
        let [items, function] = expr.parts.as_slice() else { return false };
        if !Habit::Mapping.of(name)
            || !receiver.is_view
            || !matches!((&items.kind, &function.kind), (Kind::Method(..), Kind::Closure(_)))
            || self.learned.staged_closures.contains(&function.id)
        {
            return false;
        }
        self.typer.note_closure_inputs(expr, function);
        self.early(function, &Want::ANY).term.is_ground()
    }

    fn alike(&mut self, argument: &Node, receiver: &Ty) -> Term {
        let checked = self.early(argument, &Want::ANY);
        if checked.ty.is_mixed() && !checked.ty.is_late() {
            checked.term
        } else {
            self.conform(argument, checked, &Want::declared(receiver.referent().clone())).term
        }
    }

    fn ground_arguments(&mut self, expr: &Node) {
        for argument in expr.arguments() {
            if !self.early(argument, &Want::ground(Why::Operand)).term.is_ground() {
                self.error(
                    argument,
                    "a stage-1 failure cannot have a stage-2 part or a jump",
                    "compute it in a `let` before, or use `match`",
                );
            }
        }
    }

    fn change_failure(&mut self, expr: &Node, name: &str, receiver: Checked) -> Checked {
        let Checked { mut term, ty, is_view } = receiver;
        let class = if name == "ok" { Class::Option } else { Class::Result };
        let changed =
            if name == "ok" { Ty::option(ty.argument(0)) } else { Ty::std("Result", [ty.argument(0), Ty::Unknown]) };
        let early = around_receiver(expr);
        if let Form::Call(call) = &mut term.form {
            if let Outcome::Caught(_) = call.outcome {
                (call.outcome, call.handling) = (Outcome::Caught(class), Some(compose(&early, call.handling.as_ref())));
                return Checked::new(term, changed);
            }
        }
        let value = hole(0);
        let late = match (ty.class(), class) {
            (Class::Option, Class::Result) => quote!(#value.ok_or(())),
            (Class::Result, Class::Option) => quote!(#value.ok()),
            _ => quote!(#value),
        };
        let is_view = is_view && matches!(ty.argument(0), Ty::Ref(..));
        Checked {
            term: Term::rust(Some(early), Some(Template::new(late)), vec![term], Role::Expression),
            ty: changed,
            is_view,
        }
    }

    /// Stage 1 searches, and stage 2 goes straight to what it found.
    fn find(&mut self, expr: &Node, receiver: Checked) -> Checked {
        self.typer.note_closure_inputs(expr, expr.first_argument());
        let test = self.early(expr.first_argument(), &Want::ground(Why::Condition));
        if !receiver.is_view || matches!(expr.receiver().kind, Kind::Variable(_)) {
            self.shapes.reshape(&mut self.typer, expr.receiver(), expr);
        }
        let (items, predicate, runtime) = (hole(0), hole(1), self.given.runtime);
        let is_view = receiver.is_view && test.term.is_ground();
        let early = Template::new(quote!(#runtime::find(&mut #items, #predicate)));
        let value =
            Term::rust(Some(early), Some(Template::identity()), vec![receiver.term, test.term], Role::Expression);
        let hold = Hold {
            site: self.site(),
            origin: expr.id,
            name: "position".to_owned(),
            value,
            ty: Ty::primitive("usize"),
            certainty: Certainty::Declared,
            recorded_as: None,
            access: Access::Found,
            span: expr.span,
            brackets: expr.span,
        };
        Checked { term: Form::Hold(Box::new(hold)).into(), ty: Ty::option(receiver.ty.referent().argument(0)), is_view }
    }

    /// Stage 2 has only the mixed side, so it cannot know where a ground side ends, except in a loop.
    fn zip(&mut self, expr: &Node, parts: Vec<Checked>) -> Checked {
        let ty = self.typer.result_type(expr, Stage::One);
        let (first, second, runtime) = (hole(0), hole(1), self.given.runtime);
        let late = match (parts[0].ty.is_mixed(), parts[1].ty.is_mixed()) {
            _ if parts[1].ty.is_late() => {
                return self.conform(
                    expr.first_argument(),
                    Checked::new(Term::nothing(), parts[1].ty.clone()),
                    &Want::ground(Why::Operand),
                )
            }
            (true, true) => expr.template.clone(),
            _ if !self.learned.loop_sources.contains(&expr.id) => {
                return self.error(
                    expr,
                    "stage 2 cannot tell how long the stage-1 side of this `zip` is",
                    "iterate over it directly, with `for`, `fold`, `for_each` or `map(…).collect()`",
                );
            }
            (true, false) => Template::new(quote!(#runtime::paired_first(#runtime::before(#first, #second)))),
            (false, _) => Template::new(quote!(#runtime::paired_second(#runtime::after(#first, #second)))),
        };
        Checked::new(
            Term::rust(
                Some(expr.template.clone()),
                Some(late),
                parts.into_iter().map(|part| part.term).collect(),
                Role::Expression,
            ),
            ty,
        )
    }
}
