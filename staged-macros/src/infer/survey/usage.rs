//! How an expression uses each of its parts.

use super::{may_be_exclusive, Surveyor, Usage};
use crate::items::namesakes::{MethodOwner, Namesake, SelfMode};
use crate::items::traits::may_borrow;
use crate::items::ty::{Class, Ty};
use crate::stdlib::methods::Habit;
use crate::stdlib::methods::StdMethod;
use crate::syntax::form;
use crate::syntax::tree::{self, Kind, Macro, Mutability, Node, Pattern};
use crate::typing::methods::{reads_scalar, MethodCall};
use crate::util::tokens;
use quote::ToTokens;

impl Surveyor<'_> {
    /// Whether the code could change something through the place `expr`.
    fn may_change(&self, expr: &Node) -> bool {
        if matches!(self.types.get(expr), Ty::Ref(_, Mutability::Shared, ref to) if !matches!(**to, Ty::Slice(_))) {
            return false;
        }
        match (form::enclosing_place(expr), &expr.kind) {
            (Some(base), _) => {
                !matches!(self.types.get(base), Ty::Ref(_, Mutability::Shared, _)) && self.may_change(base)
            }
            (None, Kind::Variable(id)) => {
                self.symbols.variable(*id).mutable || self.survey.locals.get(id).is_some_and(|local| local.is_exclusive)
            }
            (None, _) => false,
        }
    }

    pub(super) fn usage_of(&self, expr: &Node, index: usize, whole: Usage) -> Usage {
        let part = &expr.parts[index];
        let looked_at = if self.may_change(part) { Usage::Mutable } else { Usage::Shared };
        match &expr.kind {
            Kind::Paren | Kind::Prev | Kind::Next => whole,
            Kind::If if expr.parts.len() % 2 == 0 && expr.is_if_arm(index) => Usage::Discarded,
            _ if expr.gives_value(index) && whole == Usage::Discarded && !form::has_valued_break(expr) => whole,
            Kind::Statement(_) => Usage::Discarded,
            Kind::Loop(..) if index + 1 == expr.parts.len() => Usage::Discarded,
            Kind::Let(..) if index == 1 => Usage::Discarded,
            Kind::Field(_) | Kind::Index | Kind::Unary(syn::UnOp::Deref(_)) if index == 0 => match whole {
                Usage::Mutable => whole,
                // A `&mut` that is passed on from inside is borrowed again.
                Usage::Value
                    if may_borrow(&self.types.get(expr))
                        && may_be_exclusive(&self.types.get(expr))
                        && self.holds_exclusive(part) =>
                {
                    Usage::Mutable
                }
                _ => Usage::Shared,
            },
            Kind::Borrow(Mutability::Mutable) => Usage::Mutable,
            Kind::Borrow(Mutability::Shared) => Usage::Shared,
            Kind::Tuple if whole == Usage::Mutable => whole,
            _ if self.assignees.contains(&expr.id) && !matches!(part.kind, Kind::Path(..)) => Usage::Mutable,
            Kind::Other if tokens::word_list(expr.template.own_tokens()) == ["raw", "mut"] => Usage::Mutable,
            Kind::Other if tokens::word_list(expr.template.own_tokens()) == ["raw", "const"] => Usage::Shared,
            Kind::Macro(Macro::Unknown) if self.hidden_usage(expr, index).is_some() => {
                self.hidden_usage(expr, index).unwrap_or(looked_at)
            }
            _ if form::is_assignment(expr) && index == 0 => Usage::Mutable,
            Kind::Binary(op) if tree::is_comparison(op) => Usage::Shared,
            Kind::Macro(Macro::Write) if index == 0 => Usage::Mutable,
            Kind::Macro(Macro::Unknown) if looked_at == Usage::Mutable || form::is_place(part) => looked_at,
            Kind::Macro(Macro::Print) if tokens::words(expr.template.own_tokens()).contains("dbg") => Usage::Value,
            Kind::Macro(Macro::Format | Macro::Print | Macro::Write | Macro::Assert(_) | Macro::Panic) => Usage::Shared,
            Kind::Call if index == 0 => looked_at,
            Kind::Method(name, _) if index == 0 => self.receiver_usage(expr, name),
            Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Macro(Macro::Matches(pattern)) if index == 0 => {
                self.scrutinee_usage(part, &[pattern])
            }
            Kind::Match if index == 0 => {
                let patterns = expr.parts.iter().filter_map(|arm| match &arm.kind {
                    Kind::Arm(pattern, _) => Some(&**pattern),
                    _ => None,
                });
                self.scrutinee_usage(part, &patterns.collect::<Vec<_>>())
            }
            _ => Usage::Value,
        }
    }

    /// Whether the place `expr` lies in a variable that has a `&mut` inside it, and is not just one.
    fn holds_exclusive(&self, expr: &Node) -> bool {
        form::root(expr).is_some_and(|id| {
            self.survey.locals.get(&id).is_some_and(|local| local.is_exclusive)
                && may_borrow(self.types.variable(id).referent())
        })
    }

    /// Whether the code could put another value in the place `expr`, even if that is a shared reference.
    fn may_replace(&self, expr: &Node) -> bool {
        match (form::enclosing_place(expr), &expr.kind) {
            (Some(base), _) => {
                self.may_change(base) && !matches!(self.types.get(base), Ty::Ref(_, Mutability::Shared, _))
            }
            (None, Kind::Variable(id)) => self.symbols.variable(*id).mutable || self.may_change(expr),
            (None, _) => false,
        }
    }

    /// What a macro's definition shows of its use of a part.
    fn hidden_usage(&self, call: &Node, index: usize) -> Option<Usage> {
        let (hidden, part) = (self.symbols.hidden.get(&call.id)?, &call.parts[index]);
        let usage =
            |may_change: bool| if may_change && self.may_replace(part) { Usage::Mutable } else { Usage::Shared };
        match (index + hidden.captures.len()).checked_sub(call.parts.len()) {
            Some(position) => Some(usage(hidden.captures[position].may_change)),
            None => (hidden.assigns && self.may_replace(part)).then_some(Usage::Mutable),
        }
    }

    /// Whether something other than its name shows that a method may take `receiver` by `&mut`.
    fn is_secretly_changed(&self, receiver: &Node, name: &syn::Ident, ty: &Ty) -> bool {
        let (data, name) = (ty.referent(), name.to_string());
        let is_scalar = data.is_primitive() || data.class() == Class::Str;
        if !self.may_replace(receiver) || reads_scalar(data, &name) {
            return false;
        }
        let is_std = is_scalar || data.element().is_some() || data.class() != Class::Other;
        let (mut own, mut others) = (Vec::new(), Vec::new());
        for namesake in self.subject.plain.namesakes(&name) {
            match (namesake, data) {
                (Namesake::Method { owner: MethodOwner::Type(owner), takes }, Ty::Named(named))
                    if named.name == owner =>
                {
                    own.push(takes)
                }
                (Namesake::Method { owner, takes }, _)
                    if !is_std || (owner == MethodOwner::Trait && self.subject.plain.may_extend_std(&name)) =>
                {
                    others.push(takes)
                }
                _ => {}
            }
        }
        let candidates = if own.is_empty() { others } else { own };
        if !candidates.is_empty() {
            return candidates.contains(&SelfMode::Mutable);
        }
        // With no declaration in sight, a `mut` that nothing else accounts for is the evidence.
        let is_unexplained = form::root(receiver).is_some_and(|id| self.unexplained.contains(&id));
        is_scalar
            || (!is_std && is_unexplained && !["clone", "iter", "unwrap", "into_iter", "into"].contains(&name.as_str()))
    }

    fn receiver_usage(&self, call: &Node, name: &syn::Ident) -> Usage {
        let (receiver, ty) = (call.receiver(), self.types.get(call.receiver()));
        let (declared, std) = (self.types.callee(call), MethodCall::new(StdMethod::named(name), &ty));
        match declared.and_then(|function| function.signature.receiver()).map(|receiver| &receiver.kind) {
            Some(syn::ReceiverKind::Reference(_, _, None)) => Usage::Shared,
            Some(syn::ReceiverKind::Reference(..)) => Usage::Mutable,
            Some(_) => Usage::Value,
            None if self.is_evidently_changed(receiver, &std) || self.is_secretly_changed(receiver, name, &ty) => {
                Usage::Mutable
            }
            None if std.only_reads() => Usage::Shared,
            None if std.consumes() || !form::is_place(receiver) => Usage::Value,
            None => Usage::Shared,
        }
    }

    fn is_evidently_changed(&self, receiver: &Node, call: &MethodCall) -> bool {
        !call.only_reads() && self.may_change(receiver) && !call.method.is(Habit::ConsumingAnything)
    }

    fn scrutinee_usage(&self, value: &Node, patterns: &[&Pattern]) -> Usage {
        let words: Vec<String> =
            patterns.iter().flat_map(|pattern| tokens::word_list(pattern.syntax.to_token_stream())).collect();
        let mut bound = patterns.iter().flat_map(|pattern| &pattern.variables).map(|(_, id)| self.types.variable(*id));
        if words.windows(2).any(|pair| pair == ["ref", "mut"]) {
            Usage::Mutable
        } else if !form::is_place(value) || patterns.iter().any(|pattern| pattern.as_variable().is_some()) {
            Usage::Value
        } else if words.iter().any(|word| word == "ref") || bound.all(|ty| self.subject.plain.is_copy(&ty)) {
            Usage::Shared
        } else {
            Usage::Value
        }
    }
}
