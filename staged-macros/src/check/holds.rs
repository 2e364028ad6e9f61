//! `hold!`: the type and the lifetime of what crosses.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{Access, Certainty, Form, HeldLifetime, Hold, Role, Term};
use crate::items::ty::{Arg, Class, Ty};
use crate::items::BOUNDARY_LIFETIME;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Kind, Node, Pattern, Stage};
use crate::util::excerpt::excerpt;
use crate::util::{names, tokens};
use proc_macro2::Span;
use quote::{quote, ToTokens};
use std::collections::BTreeSet;
use syn::Lifetime;

/// The boundary's lifetime for what may borrow from several parameters.
pub const HELD_LIFETIME: &str = "held";

/// The expected type where any would do, so that Rust's defaults for literals apply.
pub(super) const UNCONSTRAINED: Ty = Ty::Never;

impl HeldLifetime {
    pub fn name(&self) -> Lifetime {
        match self.0.as_slice() {
            [] => names::lifetime("static"),
            [only] => only.clone(),
            _ => names::lifetime(HELD_LIFETIME),
        }
    }

    /// The lifetimes that must outlive [`HELD_LIFETIME`].
    pub fn bounds(&self) -> &[Lifetime] {
        if self.0.len() > 1 {
            &self.0
        } else {
            &[]
        }
    }
}

impl Checker<'_> {
    pub(super) fn hold(&mut self, expr: &Node, annotation: Option<&syn::Type>, expected: &Ty, stage: Stage) -> Checked {
        let value = &expr.parts[0];
        let variable = value.as_variable().filter(|_| stage == Stage::Two);
        if let Some((site, ty)) = variable.and_then(|id| self.walk.held.get(&id)) {
            return Checked::new(Form::Held(*site, brackets(expr)), ty.clone());
        }
        let outside = std::mem::replace(&mut self.walk.holding, true);
        let mut checked = self.early(value, &Want::ground(Why::Hold));
        self.walk.holding = outside;
        let declared = annotation.map(|written| self.scope().read(written, Stage::Two, &mut self.walk.errors));
        let declared = declared.map(|declared| self.collected(Some(value), declared));
        let (ty, certainty) = self.held_type(expr, declared, &checked.ty, expected);
        if let (Certainty::Unknown(_), Some(partial)) = (&certainty, annotation) {
            // rustc needs the part that was written in order to find the rest.
            let (runtime, inside) = (self.runtime, hole(0));
            let ascribed = Template::new(quote!(#runtime::identity::<#partial>(#inside)));
            checked.term = Term::rust(Some(ascribed), None, vec![checked.term], Role::Expression);
        }
        if matches!(checked.ty, Ty::Error) || matches!(ty, Ty::Error) {
            return Checked::error();
        } else if let Some(error) = self.unnameable(expr, &ty) {
            return error;
        }
        self.refine(value, &ty);
        let stored = self.with_held_lifetime(&ty, value);
        let site = self.site();
        if let Some(id) = variable {
            self.walk.held.insert(id, (site, ty.clone()));
        }
        let access = if stage == Stage::Two || ty.is_primitive() { Access::Place } else { Access::Clone };
        let hold = Hold {
            site,
            name: field_name(value),
            value: checked.term,
            ty: stored,
            certainty,
            access,
            span: value.span,
            brackets: brackets(expr),
        };
        Checked::new(Form::Hold(Box::new(hold)), if stage == Stage::Two { ty } else { Ty::next(ty) })
    }

    fn held_type(&self, expr: &Node, annotation: Option<Ty>, found: &Ty, expected: &Ty) -> (Ty, Certainty) {
        let value = expr.parts[0].unwrapped();
        let is_declared = match &value.kind {
            Kind::Variable(id) => self.walk.types.variables.get(id).is_some_and(|variable| variable.is_declared),
            Kind::Cast(_) | Kind::Literal(_) => found.is_nameable(),
            _ => false,
        };
        let learned = self.learned.exprs.get(&expr.id).unwrap_or(&Ty::Unknown);
        let signature = &self.function.signature;
        let early =
            signature.params.iter().filter(|param| !param.ty.is_mixed()).map(|param| self.printer().ground(&param.ty));
        let early = tokens::words(early.collect());
        // Only a lifetime that stage 1 has can be the held value's own.
        let is_late = |name: &str| {
            name.starts_with('\'') && name != "'static" && !(early.contains(name) && signature.declares(name))
        };
        let hint = expected.substitute(&|name| is_late(name).then(|| Arg::Lifetime(names::lifetime("_"))));
        let inferred = self.symbols.hints.get(&expr.id);
        let is_declared = is_declared || inferred.is_some_and(|inferred| inferred.is_expected);
        let found = &inferred.map_or(found.clone(), |inferred| found.merged(&inferred.ty));
        let guess = found.merged(&hint).merged(&learned.without_lifetimes());
        let (ty, certainty) = match (annotation, guess) {
            (Some(annotation), guess) => (annotation.merged(&guess), Certainty::Declared),
            (None, Ty::Integer) if matches!(expected, Ty::Never) => (Ty::primitive("i32"), Certainty::Guessed),
            (None, Ty::Float) if matches!(expected, Ty::Never) => (Ty::primitive("f64"), Certainty::Guessed),
            (None, guess) => (guess, if is_declared { Certainty::Declared } else { Certainty::Guessed }),
        };
        if ty.is_nameable() || matches!(ty, Ty::Error) {
            return (ty, certainty);
        }
        if let Some(advice) = inferred.and_then(|inferred| inferred.advice.clone()) {
            return (ty, Certainty::Unknown(advice));
        }
        let text = excerpt(value.to_token_stream()).replace('{', "{{").replace('}', "}}");
        let choice = match ty {
            Ty::Integer => ", choosing one such as `i32` for a bare number",
            Ty::Float => ", choosing `f32` or `f64` for a bare number",
            _ => "",
        };
        (ty, Certainty::Unknown(format!("write `hold!({text}: {{Self}})`{choice}")))
    }

    /// Reports a held type that no field could have.
    fn unnameable(&mut self, expr: &Node, ty: &Ty) -> Option<Checked> {
        let (rust, value) = (self.printer().ground(ty), expr.parts[0].unwrapped());
        let is_closure = matches!(value.kind, Kind::Closure(_))
            || value.as_variable().is_some_and(|id| self.walk.closure_variables.contains(&id));
        if tokens::words(rust.clone()).contains("impl") {
            let help = "give the function a named type parameter in place of `impl Trait`";
            return Some(self.error(
                expr,
                "the boundary must name the type of a held value, and an `impl Trait` has no name",
                help,
            ));
        } else if is_closure && !ty.is_nameable() {
            let help = "write the closure in stage-2 code and hold what it captures, or hold it as `fn(…) -> …` or `Box<dyn Fn(…) -> …>`";
            return Some(self.error(
                expr,
                "the boundary must name the type of a held value, and a closure's has no name",
                help,
            ));
        }
        let local = self.items.declared_in(rust)?;
        Some(self.error(
            expr,
            format!("the boundary cannot name `{local}`, which is declared inside the function"),
            format!("declare `{local}` outside the function"),
        ))
    }

    /// Reports a change to a stage-2 place that is part of a held value.
    pub(super) fn refuse_change_of_held(&mut self, place: &Node) {
        if let Some(held) = held_root(place) {
            let help = "give each run its own copy: `let mut copy = hold!(…);` at stage 1, then change `prev!(copy)`";
            self.error(held, "a held value is shared by every run of stage 2, so it cannot be changed", help);
        }
    }

    /// Reports a result that borrows from the boundary, when the signature does not allow it.
    pub(super) fn refuse_borrow_of_held(&mut self, result: &Node) {
        let gives_result = |index: &usize| match &result.kind {
            Kind::Block(_) | Kind::Arm(..) | Kind::Paren => index + 1 == result.parts.len(),
            Kind::If => result.is_if_arm(*index),
            Kind::Match => *index > 0,
            Kind::Call => *index > 0 && result.head_name().is_some_and(|name| name == "Some" || name == "Ok"),
            _ => false,
        };
        (0..result.parts.len()).filter(gives_result).for_each(|index| self.refuse_borrow_of_held(&result.parts[index]));
        let borrows =
            matches!(result.kind, Kind::Borrow(_)) || result.is_method("as_str") || result.is_method("as_slice");
        let Some(held) = result.parts.first().filter(|_| borrows).and_then(held_root) else { return };
        let owns = |ty: &Ty| {
            !matches!(ty, Ty::Ref(..) | Ty::Written(_))
                && !ty.is_vague()
                && !matches!(ty, Ty::Named(named) if named.class == Class::Other)
        };
        if !self.type_of(held).any(&|ty| !owns(ty)) && !self.function.signature.declares(BOUNDARY_LIFETIME) {
            let help = "declare `<'boundary>` on the function and return `&'boundary …`, or return a clone";
            self.error(result, "this result borrows from the boundary, but its type does not say so", help);
        }
    }

    /// A stage-1 position in mixed data, which stage 2 needs too.
    pub(super) fn hold_index(&mut self, expr: &Node) -> Term {
        if let Kind::Range(_) = expr.kind {
            let ends = expr.parts.iter().map(|end| self.hold_index(end)).collect();
            return Term::rust(Some(expr.template.clone()), Some(expr.template.clone()), ends, Role::Inert);
        } else if let Kind::Literal(_) = expr.kind {
            return Term::rust(Some(expr.template.clone()), Some(expr.template.clone()), Vec::new(), Role::Inert);
        }
        let ty = Ty::primitive("usize");
        let value = self.early(expr, &Want::ground(Why::Operand)).term;
        self.refine(expr, &ty);
        let hold = Hold {
            site: self.site(),
            name: "index".to_owned(),
            value,
            ty,
            certainty: Certainty::Declared,
            access: Access::Index,
            span: expr.span,
            brackets: expr.span,
        };
        Form::Hold(Box::new(hold)).into()
    }

    /// `ty`, with its elided lifetimes taken from the parameters that `value` may borrow from.
    pub(super) fn with_held_lifetime(&mut self, ty: &Ty, value: &Node) -> Ty {
        let lifetime = self.held_lifetime(std::slice::from_ref(value));
        let ty = ty.with_elided(&lifetime.name());
        if tokens::words(self.printer().ground(&ty)).contains(&lifetime.name().to_string()) {
            self.walk.held_from.extend_from_slice(lifetime.bounds());
        }
        ty
    }

    pub(super) fn held_lifetime(&self, values: &[Node]) -> HeldLifetime {
        let borrows: BTreeSet<String> = values.iter().flat_map(|value| self.borrows_of(value)).collect();
        HeldLifetime(
            self.function
                .signature
                .lifetimes()
                .filter(|lifetime| borrows.contains(&lifetime.to_string()))
                .cloned()
                .collect(),
        )
    }

    /// The parameters' lifetimes that the value of `expr` may borrow from.
    pub(super) fn borrows_of(&self, expr: &Node) -> BTreeSet<String> {
        let ty = self.type_of(expr);
        if ty.is_primitive() || ty.is_late() {
            return BTreeSet::new();
        }
        let gives_value = |index: &usize| match expr.kind {
            Kind::If => expr.is_if_arm(*index),
            Kind::Match => *index > 0,
            Kind::Arm(..) => *index + 1 == expr.parts.len(),
            Kind::Index => *index == 0,
            // A key only selects among what the receiver has.
            Kind::Method(ref name, _)
                if ["get", "split", "find", "strip_prefix", "strip_suffix", "split_once"]
                    .iter()
                    .any(|selects| name == selects) =>
            {
                *index == 0
            }
            _ => true,
        };
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Variable(id), _) => self.learned.borrows.get(id).cloned().unwrap_or_default(),
            (Kind::Borrow(_), [place]) => place
                .variables()
                .iter()
                .take(1)
                .filter_map(|id| self.learned.borrows.get(id))
                .flatten()
                .cloned()
                .chain(self.borrows_of(place))
                .collect(),
            (Kind::Block(block), _) if block.target.is_none() => {
                expr.statements().1.map(|tail| self.borrows_of(tail)).unwrap_or_default()
            }
            _ => (0..expr.parts.len())
                .filter(gives_value)
                .flat_map(|index| self.borrows_of(&expr.parts[index]))
                .collect(),
        }
    }

    pub(super) fn note_borrows(&mut self, pattern: &Pattern, borrows: &BTreeSet<String>) {
        for (_, id) in &pattern.variables {
            self.learned.borrows.entry(*id).or_default().extend(borrows.iter().cloned());
        }
    }

    /// `value` may end up inside `place`.
    pub(super) fn note_stored(&mut self, place: &Node, value: &Node) {
        let Some(id) = place.variables().first().copied().filter(|id| self.symbols.variable(*id).mutable) else {
            return;
        };
        let borrows = self.borrows_of(value);
        let known = self.learned.borrows.entry(id).or_default();
        self.learned.changed |= !borrows.is_subset(known);
        known.extend(borrows);
    }
}

/// The `hold!` that `place` is, or is a field or an element of.
fn held_root(place: &Node) -> Option<&Node> {
    match place.kind {
        Kind::Hold(_) => Some(place),
        Kind::Field(_) | Kind::Index | Kind::Paren => held_root(&place.parts[0]),
        _ => None,
    }
}

fn brackets(marker: &Node) -> Span {
    marker.template.own_tokens().into_iter().last().map_or(marker.span, |group| group.span())
}

/// A name for the field that holds `value`.
fn field_name(value: &Node) -> String {
    match (&value.kind, value.parts.first()) {
        (Kind::Variable(_), _) => tokens::word_list(value.to_token_stream()).concat(),
        (Kind::Field(syn::Member::Named(name)), _) => names::plain(name),
        (Kind::Method(name, _), _)
            if !["clone", "to_owned", "to_vec", "to_string", "unwrap", "into"].iter().any(|copy| name == copy) =>
        {
            names::plain(name)
        }
        (Kind::Call | Kind::Path(..), _) => value.head_name().map_or_else(|| "value".to_owned(), names::plain),
        (
            Kind::Method(..)
            | Kind::Paren
            | Kind::Unary(_)
            | Kind::Borrow(_)
            | Kind::Cast(_)
            | Kind::Index
            | Kind::Try(_)
            | Kind::Field(_),
            Some(inside),
        ) => field_name(inside),
        _ => "value".to_owned(),
    }
    .trim_matches('_')
    .to_lowercase()
}
