//! Method calls at stage 1: on ground values, on mixed data, and of staged methods.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{Access, Callee, Certainty, Form, Hold, Outcome, Role, Term};
use crate::items::ty::{Class, Ty};
use crate::syntax::template::{hole, Filler, Template};
use crate::syntax::tree::{Kind, Node, Stage};
use crate::util::excerpt::excerpt;
use proc_macro2::Ident;
use quote::{quote, ToTokens};

/// The methods that are a loop over all of an iterator.
const LOOPS: [&str; 5] = ["fold", "for_each", "reduce", "try_fold", "try_for_each"];

pub(super) const AS_A_LOOP: &str = "write it as a `for` loop, or with `fold`, `for_each` or `map(…).collect()`";

/// What a method of std's does with mixed data.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    /// Its result is ground.
    Asks,
    /// It borrows, so it can be skipped at stage 2 if only stage 1 uses the result.
    Views,
    Uses,
    Reshapes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operand {
    Element,
    /// Other mixed data of the same kind.
    Alike,
    Index,
    /// Only stage 1 needs it.
    Ground,
}

fn effect_of(receiver: &Ty, name: &str) -> Option<(Effect, &'static [Operand])> {
    use {Effect::*, Operand::*};
    let data = receiver.referent();
    Some(match (data, name) {
        (_, "clone") => (Uses, &[]),
        (_, "as_ref" | "as_mut" | "as_deref") if receiver.class() == Class::Pointer || data.class() != Class::Mixed => {
            (Views, &[])
        }
        (Ty::Iter(_), _) => match name {
            "len" | "count" => (Asks, &[]),
            "position" | "rposition" | "any" | "all" => (Asks, &[Ground]),
            "rev" | "enumerate" | "into_iter" => (Views, &[]),
            "skip" | "take" | "step_by" => (Views, &[Index]),
            "cloned" | "copied" | "collect" | "last" => (Uses, &[]),
            "chain" => (Uses, &[Alike]),
            "next" | "next_back" => (Reshapes, &[]),
            "nth" => (Reshapes, &[Index]),
            _ => return None,
        },
        _ if data.element().is_some() => match name {
            "len" | "is_empty" => (Asks, &[]),
            "iter" | "iter_mut" | "first" | "first_mut" | "last" | "last_mut" | "front" | "back" | "split_first"
            | "split_last" | "as_slice" | "as_mut_slice" => (Views, &[]),
            "get" | "get_mut" | "split_at" | "split_at_mut" | "chunks" | "chunks_exact" | "windows" => {
                (Views, &[Index])
            }
            "into_iter" | "to_vec" | "to_owned" => (Uses, &[]),
            "push" | "push_back" | "push_front" => (Reshapes, &[Element]),
            "insert" | "resize" => (Reshapes, &[Index, Element]),
            "pop" | "pop_back" | "pop_front" | "clear" => (Reshapes, &[]),
            "remove" | "swap_remove" | "truncate" | "split_off" | "drain" => (Reshapes, &[Index]),
            "extend" | "extend_from_slice" | "append" => (Reshapes, &[Alike]),
            "reverse" => (if data.argument(0).is_late() { Uses } else { Reshapes }, &[]),
            "rotate_left" | "rotate_right" => (if data.argument(0).is_late() { Uses } else { Reshapes }, &[Index]),
            "swap" => (if data.argument(0).is_late() { Uses } else { Reshapes }, &[Index, Index]),
            _ => return None,
        },
        _ if matches!(data.class(), Class::Option | Class::Result) => match name {
            "is_some" | "is_none" | "is_ok" | "is_err" => (Asks, &[]),
            "is_some_and" => (Asks, &[Ground]),
            "iter" => (Views, &[]),
            "cloned" | "copied" | "into_iter" | "flatten" => (Uses, &[]),
            "unwrap_or" => (Uses, &[Element]),
            "or" => (Uses, &[Alike]),
            "take" => (Reshapes, &[]),
            "replace" | "insert" | "get_or_insert" => (Reshapes, &[Element]),
            _ => return None,
        },
        _ => return None,
    })
}

/// Methods of `Option` and `Result` that leave a success as it is.
pub(super) fn only_changes_failure(name: &Ident) -> bool {
    ["map_err", "inspect_err", "ok", "ok_or", "ok_or_else", "context", "with_context", "wrap_err"]
        .iter()
        .any(|adaptor| name == adaptor)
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
        if LOOPS.iter().any(|known| name == known) || (name == "collect" && expr.parts[0].is_method("map")) {
            self.note_loop_source(&expr.parts[0]);
        }
        if ["unwrap_or", "ok_or", "ok_or_else", "is_some"].iter().any(|known| name == known)
            || (name == "unwrap_or_else" && !expr.parts[1..].iter().any(super::combinators::takes_argument))
        {
            self.walk.optional.insert(expr.parts[0].unwrapped().id);
        }
        let receiver = self.early(&expr.parts[0], &Want::ANY);
        if let Some(id) = self.seen_method(expr, name, &receiver.ty, want) {
            return self.seen_call(expr, id, Some(receiver));
        } else if receiver.ty.is_late() {
            let text = excerpt(expr.parts[0].to_token_stream());
            let arguments = if expr.parts.len() > 1 { "…" } else { "" };
            let call = format!("prev!({text}).{name}({arguments})");
            let mut help = if want.why == Why::Prev {
                format!("call it at stage 2: `{call}`")
            } else {
                format!("call it at stage 2: `next!({call})`")
            };
            if matches!(&receiver.term.form, Form::Call(call) if matches!(call.callee, Callee::Unseen { .. } | Callee::UnseenMethod { .. }))
            {
                help += &format!(
                    "; or, if that function can fail at stage 1, say so: `let result: Result<Next<_>, _> = {text};`"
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
        while source.is_method("map") || source.is_method("enumerate") || source.is_method("zip") {
            self.learned.loop_sources.insert(source.id);
            source = source.parts[0].unwrapped();
        }
    }

    fn ground_method(&mut self, expr: &Node, name: &Ident, receiver: Checked, want: &Want) -> Checked {
        let mut parts = vec![receiver];
        for argument in &expr.parts[1..] {
            self.note_closure_inputs(expr, argument);
            parts.push(self.early(argument, &Want::ANY));
            self.note_stored(&expr.parts[0], argument);
        }
        let name = &name.to_string();
        let takes_closure =
            expr.parts[1..].iter().any(|argument| matches!(argument.unwrapped().kind, Kind::Closure(_)));
        let is_split = parts[1..].iter().any(|part| part.ty.is_mixed() || (takes_closure && !part.term.is_ground()))
            || (name == "collect" || LOOPS.contains(&name.as_str()))
                && self.walk.pending_maps.contains(&expr.parts[0].unwrapped().id)
            || name == "extend"
                && expr.parts[1..].iter().any(|items| self.walk.pending_maps.contains(&items.unwrapped().id))
            || want.ty.is_mixed() && name != "unwrap_or";
        if let Some(replacement) = is_split.then(|| self.inline_method(expr, name, want)).flatten() {
            return self.rewrite(expr, replacement);
        } else if name == "map" && (is_split || self.walk.pending_maps.contains(&expr.parts[0].unwrapped().id)) {
            return self.pending_map(expr);
        }
        let Some(at) = parts.iter().position(|part| part.ty.is_mixed()) else { return self.operation(expr, parts) };
        if name == "zip" && at == 1 {
            return self.zip(expr, parts);
        }
        self.result_type(expr, Stage::One);
        if parts.iter().any(|part| matches!(part.ty, Ty::Error)) {
            return Checked::error();
        }
        if matches!(parts[0].ty.referent().class(), Class::Map | Class::Set) {
            self.give_up_on(&expr.parts[0]);
            let help = "use a `Vec<(Key, Next<T>)>`, or a map of indices into a `Vec<Next<T>>`";
            return self.error(
                &expr.parts[at],
                "this has a stage-2 part, and a stage-1 map or set cannot hold one",
                help,
            );
        }
        let help = match parts[at].ty.as_closure() {
 Some(_) => AS_A_LOOP.to_owned(),
 None => format!("move the call into `next!(…)`; or, if `{name}` is a staged method in another item, call it by path: `Type::{name}(receiver, …)`"),
};
        self.error(
            &expr.parts[at],
            format!("this has a stage-2 part, but it is handed to `{name}`, which cannot be split"),
            help,
        )
    }

    /// A `map` with a stage-2 part is an error, unless what consumes it turns it into a loop.
    fn pending_map(&mut self, expr: &Node) -> Checked {
        self.walk.pending_maps.insert(expr.id);
        let help = "follow an iterator's `map` directly with `collect`, `fold` or `for_each`, or write a `for` loop; if it maps an `Option`, use `match`";
        let Kind::Method(name, _) = &expr.kind else { return Checked::error() };
        self.error(name, "this `map` has a stage-2 part, and stage 1 cannot tell when it runs", help)
    }

    fn mixed_method(&mut self, expr: &Node, name: &Ident, receiver: Checked, want: &Want) -> Checked {
        let text = name.to_string();
        let is_fallible = matches!(receiver.ty.class(), Class::Option | Class::Result);
        let is_iterator = matches!(receiver.ty.referent(), Ty::Iter(_));
        if is_fallible && (text == "unwrap" || text == "expect" || only_changes_failure(name)) {
            self.ground_arguments(expr);
            return if only_changes_failure(name) {
                self.change_failure(expr, &text, receiver)
            } else {
                self.unwrapped(expr, receiver, Outcome::Converted)
            };
        } else if is_iterator && self.only_reads_early_parts(expr, &text, &receiver) {
            return Checked::ground(expr, self.result_type(expr, Stage::One));
        } else if let Some(replacement) = self.inline_method(expr, &text, want) {
            return self.rewrite(expr, replacement);
        } else if is_iterator && text == "map" {
            return self.pending_map(expr);
        } else if is_iterator && text == "find" && expr.parts.len() == 2 {
            return self.find(expr, receiver);
        } else if is_iterator && text == "zip" && expr.parts.len() == 2 {
            let other = self.early(&expr.parts[1], &Want::ANY);
            return self.zip(expr, vec![receiver, other]);
        }
        let Some((effect, operands)) =
            effect_of(&receiver.ty, &text).filter(|(_, operands)| operands.len() + 1 == expr.parts.len())
        else {
            let help = "take the data apart at stage 1 with `match`, indexing or a `for` loop; or keep the whole value in a `Next`";
            return self.error(name, format!("`{name}` cannot be split, and this value has a stage-2 part"), help);
        };
        if effect == Effect::Asks && is_iterator && text != "len" && !matches!(expr.parts[0].kind, Kind::Method(..)) {
            return self.error(
                name,
                format!("`{name}` would advance this iterator at stage 1 only"),
                "call it on a fresh `.iter()`",
            );
        } else if effect == Effect::Reshapes
            && !(is_iterator && receiver.is_view && matches!(expr.parts[0].kind, Kind::Method(..)))
        {
            self.reshape(&expr.parts[0], expr);
        }
        let mut is_view = receiver.is_view;
        let (element, takes_leaves) = (receiver.ty.referent().argument(0), receiver.ty.may_drop_at_stage_two());
        let mut parts = vec![receiver.term];
        for (argument, operand) in expr.parts[1..].iter().zip(operands) {
            self.note_closure_inputs(expr, argument);
            let term = match operand {
                Operand::Element => self.component(argument, &Want::declared(element.clone())).term,
                Operand::Alike => self.alike(argument, &receiver.ty),
                Operand::Index => self.hold_index(argument),
                Operand::Ground => self.early(argument, &Want::ground(Why::Condition)).term,
            };
            is_view &= term.is_ground() || (*operand == Operand::Index && is_plain_index(&term));
            parts.push(term);
        }
        let ty = self.result_type(expr, Stage::One);
        let (source, runtime) = (hole(0), self.runtime);
        let (early, late) = match text.as_str() {
            "is_some_and" if takes_leaves => (expr.template.clone(), Some(self.drop_of_part())),
            _ if effect == Effect::Asks && is_view => return Checked::ground(expr, ty),
            _ if effect == Effect::Asks => (
                expr.template.clone(),
                self.drop_of_temporary(&expr.parts[0]).filter(|_| parts[1..].iter().all(Term::is_ground)),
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
    fn only_reads_early_parts(&mut self, expr: &Node, name: &str, receiver: &Checked) -> bool {
        let [items, function] = expr.parts.as_slice() else { return false };
        if !["map", "filter_map", "flat_map"].contains(&name)
            || !receiver.is_view
            || !matches!((&items.kind, &function.kind), (Kind::Method(..), Kind::Closure(_)))
            || self.learned.staged_closures.contains(&function.id)
        {
            return false;
        }
        self.note_closure_inputs(expr, function);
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
        for argument in &expr.parts[1..] {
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
        self.note_closure_inputs(expr, &expr.parts[1]);
        let test = self.early(&expr.parts[1], &Want::ground(Why::Condition));
        if !receiver.is_view || matches!(expr.parts[0].kind, Kind::Variable(_)) {
            self.reshape(&expr.parts[0], expr);
        }
        let (items, predicate, runtime) = (hole(0), hole(1), self.runtime);
        let is_view = receiver.is_view && test.term.is_ground();
        let early = Template::new(quote!(#runtime::find(&mut #items, #predicate)));
        let value =
            Term::rust(Some(early), Some(Template::identity()), vec![receiver.term, test.term], Role::Expression);
        let hold = Hold {
            site: self.site(),
            name: "position".to_owned(),
            value,
            ty: Ty::primitive("usize"),
            certainty: Certainty::Declared,
            access: Access::Found,
            span: expr.span,
            brackets: expr.span,
        };
        Checked { term: Form::Hold(Box::new(hold)).into(), ty: Ty::option(receiver.ty.referent().argument(0)), is_view }
    }

    /// Stage 2 has only the mixed side, so it cannot know where a ground side ends, except in a loop.
    fn zip(&mut self, expr: &Node, parts: Vec<Checked>) -> Checked {
        let ty = self.result_type(expr, Stage::One);
        let (first, second, runtime) = (hole(0), hole(1), self.runtime);
        let late = match (parts[0].ty.is_mixed(), parts[1].ty.is_mixed()) {
            _ if parts[1].ty.is_late() => {
                return self.conform(
                    &expr.parts[1],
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
