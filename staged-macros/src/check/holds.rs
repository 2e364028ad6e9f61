//! `hold!`: the type and the lifetime of what crosses.

use super::owned::viewed;
use super::term::Site;
use super::{Checked, Checker, Want, Why};
use crate::check::term::{Access, Certainty, Form, Hold, Role, Term};
use crate::items::ty::{Arg, Class, Ty};
use crate::items::BOUNDARY_LIFETIME;
use crate::stdlib::methods::Habit;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::VarId;
use crate::syntax::tree::{Kind, Node, Stage};
use crate::util::excerpt::excerpt;
use crate::util::ids::{IdMap, IdSet};
use crate::util::{names, tokens};
use proc_macro2::Span;
use quote::{quote, ToTokens};

/// What a walk keeps track of for the `hold!`s ahead of it.
#[derive(Default)]
pub(super) struct HoldState {
    /// The variables that the current `next!` holds already.
    pub shared: IdMap<VarId, (Site, Ty)>,
    /// Whether the current point is inside a `hold!`.
    pub is_inside: bool,
    /// The variables that a `let` binds to a closure literal.
    pub closure_variables: IdSet<VarId>,
}

impl Checker<'_> {
    pub(super) fn hold(&mut self, expr: &Node, annotation: Option<&syn::Type>, expected: &Ty, stage: Stage) -> Checked {
        let value = expr.operand();
        let variable = value.as_variable().filter(|_| stage == Stage::Two);
        if let Some((site, ty)) = variable.and_then(|id| self.walk.holds.shared.get(&id)) {
            let held = Form::Held(*site, brackets(expr)).into();
            return Checked::new(viewed(held, self.owned_copy(expr, ty).as_ref()), ty.clone());
        }
        let outside = std::mem::replace(&mut self.walk.holds.is_inside, true);
        let mut checked = self.early(value, &Want::ground(Why::Hold));
        self.walk.holds.is_inside = outside;
        let declared = annotation.map(|written| self.typer.read(written, Stage::Two));
        let declared = declared.map(|declared| self.typer.collected(Some(value), declared));
        let (ty, certainty) = self.held_type(expr, declared, &checked.ty, expected);
        if let (Certainty::Unknown(_), Some(partial)) = (&certainty, annotation) {
            // rustc needs the part that was written in order to find the rest.
            let (runtime, inside) = (self.given.runtime, hole(0));
            let ascribed = Template::new(quote!(#runtime::identity::<#partial>(#inside)));
            checked.term = Term::rust(Some(ascribed), None, vec![checked.term], Role::Expression);
        }
        if matches!(checked.ty, Ty::Error) || matches!(ty, Ty::Error) {
            return Checked::error();
        } else if let Some(error) = self.unnameable(expr, &ty) {
            return error;
        }
        self.typer.refine(value, &ty);
        let copy = self.owned_copy(expr, &ty);
        let stored = self.with_held_lifetime(copy.as_ref().map_or(&ty, |copy| &copy.ty), value);
        if let Some(copy) = &copy {
            checked.term = Term::rust(Some(copy.make.clone()), None, vec![checked.term], Role::Expression);
        }
        let site = self.site();
        if let Some(id) = variable {
            self.walk.holds.shared.insert(id, (site, ty.clone()));
        }
        let access =
            if stage == Stage::Two || ty.is_primitive() || copy.is_some() { Access::Place } else { Access::Clone };
        let hold = Hold {
            site,
            origin: expr.id,
            name: field_name(value),
            value: checked.term,
            ty: stored,
            certainty,
            recorded_as: self.given.hints.get(&expr.id).and_then(|hint| hint.recorded_as.clone()),
            access,
            span: value.span,
            brackets: brackets(expr),
        };
        Checked::new(
            viewed(Form::Hold(Box::new(hold)).into(), copy.as_ref()),
            if stage == Stage::Two { ty } else { Ty::next(ty) },
        )
    }

    fn held_type(&self, expr: &Node, annotation: Option<Ty>, found: &Ty, expected: &Ty) -> (Ty, Certainty) {
        let value = expr.operand().unwrapped();
        let is_declared = match &value.kind {
            Kind::Variable(id) => self.typer.types.variables.get(id).is_some_and(|variable| variable.is_declared),
            Kind::Cast(_) | Kind::Literal(_) => found.is_nameable(),
            _ => false,
        };
        let learned = self.typer.learned(expr).unwrap_or(&Ty::Unknown);
        let signature = &self.function.signature;
        let early =
            signature.params.iter().filter(|param| !param.ty.is_mixed()).map(|param| self.printer().ground(&param.ty));
        let early = tokens::words(early.collect());
        // Only a lifetime that stage 1 has can be the held value's own.
        let is_late = |name: &str| {
            name.starts_with('\'') && name != "'static" && !(early.contains(name) && signature.declares(name))
        };
        let hint = expected.substitute(&|name| is_late(name).then(|| Arg::Lifetime(names::lifetime("_"))));
        let inferred = self.given.hints.get(&expr.id);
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
        let (rust, value) = (self.printer().ground(ty), expr.operand().unwrapped());
        let is_closure = matches!(value.kind, Kind::Closure(_))
            || value.as_variable().is_some_and(|id| self.walk.holds.closure_variables.contains(&id));
        if tokens::words(rust.clone()).contains("impl") {
            let help = "give the function a named type parameter in place of `impl Trait`";
            return Some(self.error(
                expr,
                "the boundary must name the type of a held value, and an `impl Trait` has no name",
                help,
            ));
        } else if is_closure && !ty.is_nameable() {
            let help = "write the closure in stage-2 code and hold what it captures, or write `hold!(Box::new(…): Box<dyn Fn(…) -> …>)`; one that captures nothing can be held as `fn(…) -> …`";
            return Some(self.error(
                expr,
                "the boundary must name the type of a held value, and a closure's has no name",
                help,
            ));
        }
        let local = self.given.items.declared_in(rust)?;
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
        let may_borrow = self.function.signature.declares(BOUNDARY_LIFETIME) || self.function.options.owned.is_some();
        if !self.typer.of(held).any(&|ty| !owns(ty)) && !may_borrow {
            let help = "declare `<'boundary>` on the function and return `&'boundary …`, or return a clone, with an owned type as the result";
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
        self.typer.refine(expr, &ty);
        let hold = Hold {
            site: self.site(),
            origin: expr.id,
            name: "index".to_owned(),
            value,
            ty,
            certainty: Certainty::Declared,
            recorded_as: None,
            access: Access::Index,
            span: expr.span,
            brackets: expr.span,
        };
        Form::Hold(Box::new(hold)).into()
    }

    /// `ty`, with its elided lifetimes taken from the parameters that `value` may borrow from.
    pub(super) fn with_held_lifetime(&mut self, ty: &Ty, value: &Node) -> Ty {
        let lifetime = self.borrows.lifetime_of(&self.typer, std::slice::from_ref(value));
        let ty = ty.with_elided(&lifetime.name());
        if tokens::words(self.printer().ground(&ty)).contains(&lifetime.name().to_string()) {
            self.borrows.held_from.extend_from_slice(lifetime.bounds());
        }
        ty
    }
}

/// The `hold!` that `place` is, or is a field or an element of.
fn held_root(place: &Node) -> Option<&Node> {
    match place.kind {
        Kind::Hold(_) => Some(place),
        Kind::Field(_) | Kind::Index | Kind::Paren => held_root(place.base()),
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
        (Kind::Method(name, _), _) if !Habit::KeepingName.of(name) => names::plain(name),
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
