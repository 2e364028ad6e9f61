//! Variables: their stages, their types, and `let`.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{Arm, Binding, Branch, Form, Role, Style, Term, Yields};
use crate::desugar::control;
use crate::items::ty::Ty;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Kind, Node, Pattern, Stage, VarId};
use quote::{quote, quote_spanned, ToTokens};
use syn::Attribute;

impl Checker<'_> {
    /// Keeps the later uses of a variable from repeating the error that it is about to get.
    pub(super) fn give_up_on(&mut self, variable: &Node) {
        if let Some(typed) = variable.as_variable().and_then(|id| self.typer.types.variables.get_mut(&id)) {
            typed.ty = Ty::Error;
        }
    }

    /// Reports a stage-2 assignment to a stage-1 variable, for which `hold!` is no remedy.
    pub(super) fn refuse_late_assignment(&mut self, place: &Node) {
        let Some(id) = place.as_variable() else { return };
        let is_ground = |variable: &crate::typing::TypedVariable| {
            variable.stage == Stage::One && !variable.ty.is_mixed() && !matches!(variable.ty, Ty::Error)
        };
        if self.typer.types.variables.get(&id).is_some_and(is_ground) {
            let name = self.symbols.variable(id).name.clone();
            let help =
                format!("declare it as `let mut {name} = next!(…)` or `hold!(…)`, and write `prev!({name})` here");
            self.error(place, format!("`{name}` is a stage-1 variable, but this stage-2 code assigns to it"), help);
            self.give_up_on(place);
        }
    }

    pub(super) fn early_variable(&mut self, expr: &Node, id: VarId) -> Checked {
        let Some(variable) = self.typer.types.variables.get(&id).cloned() else { return Checked::error() };
        if variable.stage == Stage::Two {
            let name = &self.symbols.variable(id).name;
            let help = match self.walk.holds.is_inside {
                true => format!("move `{name}` out of the `hold!`; to a staged call, pass it as `next!({name})`"),
                false => format!("pass it along as `next!({name})`, or use it directly in stage-2 code"),
            };
            return self.error(expr, format!("`{name}` is a stage-2 value, but this is stage-1 code"), help);
        }
        if self.symbols.variable(id).mutable || variable.ty.has_mutable_reference() {
            // It may change here, so a later `hold!` of it is a new value.
            self.walk.holds.shared.remove(&id);
        }
        if !variable.ty.is_mixed() {
            return Checked::ground(expr, variable.ty);
        }
        let early = (!variable.ty.is_late()).then(|| expr.template.clone());
        Checked {
            term: Term::rust(early, Some(expr.template.clone()), Vec::new(), Role::Inert),
            ty: variable.ty,
            is_view: true,
        }
    }

    pub(super) fn late_variable(&mut self, expr: &Node, id: VarId) -> Checked {
        let Some(variable) = self.typer.types.variables.get(&id).cloned() else { return Checked::error() };
        let name = &self.symbols.variable(id).name;
        let long_form = self.walk.long_form.map(|separator| format!("{name}{separator} ")).unwrap_or_default();
        let place = if self.walk.long_form == Some(" =") { ", as an argument after the format string" } else { "" };
        let (kind, help) = match variable.ty {
            _ if variable.stage == Stage::Two => {
                return Checked::new(super::late::written(expr, Vec::new()), variable.ty)
            }
            Ty::Error => return Checked::error(),
            _ if variable.ty.is_late() => (
                "a `Next`, which is a stage-1 name for a stage-2 value",
                format!("read it with `{long_form}prev!({name})`{place}"),
            ),
            _ if variable.ty.as_closure().is_some() => {
                ("a stage-1 closure", format!("call it inside `prev!`: `prev!({name}(…))`"))
            }
            _ if variable.ty.is_mixed() => (
                "mixed data, whose shape is at stage 1",
                format!("reach a `Next` in it inside `prev!`, or a stage-1 part inside `hold!`: `prev!({name}…)`"),
            ),
            _ if name == "self" => (
                "a stage-1 value",
                "carry over what is needed with `hold!(self.field)`, or all of it with `hold!(self)`".to_owned(),
            ),
            _ => ("a stage-1 value", format!("carry it over with `{long_form}hold!({name})`{place}")),
        };
        self.error(expr, format!("`{name}` is {kind}, but this is stage-2 code"), help)
    }

    pub(super) fn parameter(&mut self, pattern: &Pattern, ty: &Ty, annotation: Option<Ty>) -> Binding {
        let ty = &ty.merged(&self.typer.learned_type(pattern, &pattern.syntax));
        let split = self.bind(pattern, ty);
        if annotation.as_ref().is_some_and(Ty::is_nameable) {
            self.mark_declared(pattern);
        }
        let name = pattern.as_variable().map(|id| self.symbols.variable(id).name.clone());
        let annotation = annotation.map(|annotation| annotation.merged(&ty.outline()).closed());
        Binding { ty: ty.closed(), annotation, early: split.early, late: split.late.unwrap_or_else(|| quote!(_)), name }
    }

    fn mark_declared(&mut self, pattern: &Pattern) {
        if let Some(variable) = pattern.as_variable().and_then(|id| self.typer.types.variables.get_mut(&id)) {
            variable.is_declared = true;
        }
    }

    pub(super) fn early_let(&mut self, expr: &Node, pattern: &Pattern, attrs: &[Attribute]) -> Checked {
        let annotation = pattern.annotation.as_ref().map(|written| self.typer.read(written, Stage::One));
        let learned = self.typer.learned_type(pattern, &pattern.syntax);
        let learned = if learned.is_mixed() { learned } else { Ty::Open };
        let want = Want::declared(annotation.clone().unwrap_or(Ty::Open).merged(&learned));
        let value = expr.value().map(|value| self.early(value, &want));
        if let [value, _] = expr.parts.as_slice() {
            self.reach.note_decision(&self.typer, value);
        }
        let otherwise = expr.otherwise().map(|block| self.skippable(block, &Want::ANY));
        let found = value.as_ref().map_or(&Ty::Open, |value| &value.ty);
        let ty = match (&annotation, found) {
            (None, Ty::Error) => Ty::Error,
            (None, _) => found.merged(&want.ty),
            (Some(_), _) => self.typer.collected(expr.value(), want.ty.merged(found)),
        };
        let split = self.bind(pattern, &ty);
        if annotation.as_ref().is_some_and(Ty::is_nameable) {
            self.mark_declared(pattern);
        }
        if let Some(value) = expr.value() {
            self.inherit(pattern, value);
            let is_closure = annotation.is_none() && matches!(value.unwrapped().kind, Kind::Closure(_));
            self.walk.holds.closure_variables.extend(pattern.as_variable().filter(|_| is_closure));
        }
        if let (Some(block), Some(otherwise)) = (expr.otherwise(), otherwise) {
            self.reach.note_escape();
            return match value {
                Some(value) if !ty.is_mixed() || (split.late.is_none() && value.is_view) => {
                    self.let_else(expr, value, block, otherwise)
                }
                _ if ty.is_late() => Checked::error(),
                _ => {
                    let replacement = control::let_else(&mut self.build(), expr, pattern);
                    self.rewrite(expr, replacement)
                }
            };
        }
        let parts: Vec<Term> = value.map(|value| value.term).into_iter().collect();
        if !ty.is_mixed() {
            return Checked::new(Term::rust(Some(expr.template.clone()), None, parts, Role::Declaration), Ty::UNIT)
                .or_ground(expr);
        }
        let annotation = annotation.map(|annotation| annotation.merged(&ty.outline()).closed());
        let declaration = |binder: &proc_macro2::TokenStream, stage: Stage| {
            let written =
                pattern.annotation.as_ref().and_then(crate::items::ty::written_payload).map(ToTokens::to_token_stream);
            let own_type = written
                .or_else(|| annotation.as_ref().map(|annotation| self.printer().at_stage(annotation, stage)))
                .into_iter();
            let value = parts.first().map(|_| hole(0)).into_iter();
            let both = (!ty.is_late()).then(|| quote!(#[allow(unused_mut, unused_variables, unused_assignments)]));
            Template::new(quote_spanned!(expr.span=> #(#attrs)* #both let #binder #(: #own_type)* #(= #value)*;))
        };
        let early = (split.binds_early || (annotation.is_some() && ty.has_shape()))
            .then(|| declaration(&split.early, Stage::One));
        let late = declaration(&split.late.unwrap_or_else(|| quote!(_)), Stage::Two);
        Checked::new(Term::rust(early, Some(late), parts, Role::Declaration), Ty::UNIT)
    }

    fn let_else(&mut self, expr: &Node, value: Checked, block: &Node, otherwise: Checked) -> Checked {
        let head = if value.is_view { Checked::ground(expr.head(), value.ty).term } else { value.term };
        let failure = match otherwise.ty {
            Ty::Never => otherwise.term,
            _ if otherwise.term.is_ground() => Checked::ground(block, Ty::Never).term,
            _ => Form::Diverge(Box::new(otherwise.term)).into(),
        };
        let arm = |name: &str, source, body| Arm {
            name: name.to_owned(),
            source,
            late_pattern: None,
            attrs: Vec::new(),
            end: None,
            body,
        };
        let Kind::Let(pattern, _) = &expr.kind else { return Checked::error() };
        let arms = vec![
            arm("Else", quote!(else), failure),
            arm(&super::branches::variant_name(&pattern.syntax), pattern.to_token_stream(), Term::nothing()),
        ];
        let (site, template) = (self.site(), expr.template.clone());
        let branch =
            Branch { site, template, head, arms, style: Style::LetElse, yields: Yields::NOTHING, span: expr.span };
        Checked::new(Form::Branch(Box::new(branch)), Ty::UNIT).or_ground(expr)
    }

    /// The pattern's variables come from `value`.
    pub(super) fn inherit(&mut self, pattern: &Pattern, value: &Node) {
        self.borrows.inherit(&self.typer, pattern, value);
        self.reach.note_fixed(&self.typer, self.symbols, pattern, Some(value));
        self.shapes.inherit(&self.typer, pattern, value);
    }

    pub(super) fn assignment(&mut self, expr: &Node) -> Checked {
        let (place, value) = (expr.left(), expr.right());
        let target = self.early(place, &Want::ANY);
        let wanted = if matches!(place.kind, Kind::Other) { Ty::Open } else { target.ty.clone() };
        let source = self.early(value, &Want { ty: wanted, why: Why::Declared });
        self.typer.refine(place, &source.ty);
        self.borrows.note_stored(&mut self.typer, self.symbols, place, value);
        let ty = target.ty.merged(&source.ty);
        if ty.has_shape() {
            self.shapes.reshape(&mut self.typer, place, expr);
        } else if !ty.is_mixed() && source.ty.is_mixed() {
            return self.conform(value, source, &Want::declared(Ty::Unknown));
        }
        // The value is computed before the place.
        let template = Template::new(expr.template.fill_with(&[1, 0].map(|index| hole(index).into_token_stream())));
        let (early, late) = ((!ty.is_late()).then(|| template.clone()), ty.is_mixed().then_some(template));
        Checked::new(Term::rust(early, late, vec![source.term, target.term], Role::Expression), Ty::UNIT)
            .or_ground(expr)
    }
}
