//! Finds the decisions on stage-1 data that stage 2 would make, and spells each as a branch that stage 1 can take.

use crate::desugar::{arms, control, optionals};
use crate::infer::reshape::{rewrite, Draft};
use crate::infer::rules::Stages;
use crate::infer::solver::Fact::{Control, Late, Work};
use crate::infer::survey::Usage;
use crate::infer::Analysis;
use crate::items::ty::Class;
use crate::syntax::builder::Builder;
use crate::syntax::form;
use crate::syntax::tree::{Kind, Node, Stage, Tree};

/// Returns whether anything changed.
pub fn as_branches(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    let draft = Draft { body, stages };
    rewrite(body, tree, &|build, expr| match &expr.kind {
        Kind::Method(..) if stages.holds(Late(expr.id)) => {
            let choice = draft.optional(build, expr)?;
            // The arms tell one another their type only if their value is used.
            let is_unused = body.survey.find(expr)?.usage == Usage::Discarded;
            let parts = is_unused.then(|| vec![build.ignore(choice.clone())]);
            Some(parts.map_or(choice, |parts| build.block(parts, expr.span)))
        }
        Kind::Match if stages.holds(Control(expr.id)) => draft.arms_in_turn(build, expr),
        Kind::If if stages.holds(Control(expr.id)) && expr.parts.len() <= 3 => draft.tested(build, expr),
        Kind::Let(pattern, attrs) if stages.holds(Control(expr.id)) && attrs.is_empty() => {
            (pattern.annotation.is_none() && expr.otherwise().is_some() && draft.can_choose(expr.head()))
                .then(|| control::let_else(build, expr, pattern))
        }
        _ => None,
    })
}

impl Draft<'_> {
    fn optional(&self, build: &mut Builder, call: &Node) -> Option<Node> {
        let is_moved_and_changed = |function: &Node| {
            matches!(&function.kind, Kind::Closure(closure) if closure.capture.is_some())
                && self.body.survey.find(function).is_none_or(|about| about.is_exclusive)
        };
        let changes_meaning = |part: &Node| match &part.kind {
            Kind::Closure(_) => is_moved_and_changed(part) || self.body.moves_a_guard(part),
            kind => {
                matches!(kind, Kind::Method(_, Some(_)))
                    && (part.id == call.id || part.id == call.receiver().unwrapped().id && !part.arguments().is_empty())
            }
        };
        let is_eager = |argument: &&Node| !matches!(argument.kind, Kind::Closure(_));
        if super::any_node(call, &changes_meaning)
            || call.arguments().iter().filter(is_eager).any(|argument| self.body.has_guard_temporary(argument))
        {
            return None;
        }
        [call.receiver(), optionals::subject(call)].into_iter().find_map(|subject| {
            let ty = self.body.types.get(subject);
            let is_behind_pointer =
                ty.any(&|part| part.class() == Class::Pointer && part.referent().class() == ty.referent().class());
            let is_std = !is_behind_pointer && !self.body.subject.plain.has_crate_method(&ty, call.method_name()?);
            // A `bool` may be late and still depend on a stage-1 test.
            let is_chosen_early = matches!(subject.unwrapped().kind, Kind::If | Kind::Match)
                && !self.stages.holds(Control(subject.unwrapped().id));
            let is_worthwhile =
                ty.referent().class() == Class::Bool || is_chosen_early || self.has_only_early_variables(subject);
            (is_std
                && is_worthwhile
                && !self.body.borrows_a_temporary(subject)
                && !self.body.has_guard_temporary(subject))
            .then(|| optionals::as_match(build.lend(), call, subject, &ty))?
        })
    }

    /// Whether stage 1 could choose the arm for `scrutinee`, though stage 2 must then bind its variables.
    fn can_choose(&self, scrutinee: &Node) -> bool {
        self.has_only_early_variables(scrutinee)
            && self.body.can_repeat(scrutinee)
            && !self.body.borrows_a_temporary(scrutinee)
            && !self.body.has_guard_temporary(scrutinee)
    }

    fn tested(&self, build: &mut Builder, branch: &Node) -> Option<Node> {
        let scrutinee = matches!(branch.head().kind, Kind::Test(_)).then(|| branch.head().head())?;
        let choice = arms::if_let(build, branch)?;
        self.arms_in_turn(build, &choice).or(self.can_choose(scrutinee).then_some(choice))
    }

    fn arms_in_turn(&self, build: &mut Builder, choice: &Node) -> Option<Node> {
        let (body, scrutinee) = (self.body, choice.head().unwrapped());
        let is_copied = |value: &Node| body.subject.plain.is_copy(&body.types.get(value));
        let is_early = |value: &Node| {
            self.has_only_early_variables(value) && !self.stages.holds(Work(value.id)) || self.can_choose(value)
        };
        let stages: Vec<Stage> = if is_early(scrutinee) {
            let is_looked_at = form::is_place(scrutinee) && body.survey.find(scrutinee)?.usage == Usage::Shared;
            let has_guard = choice.arms().iter().any(|arm| arm.guard().is_some());
            (has_guard && (is_copied(scrutinee) || is_looked_at) && body.can_repeat(scrutinee))
                .then(|| vec![Stage::One])?
        } else if matches!(scrutinee.kind, Kind::Tuple) && scrutinee.parts.len() > 1 {
            let stage = |value: &Node| if is_early(value) && is_copied(value) { Stage::One } else { Stage::Two };
            scrutinee.parts.iter().map(stage).collect()
        } else {
            return None;
        };
        let is_guard =
            |value: &Node| stages.len() > 1 && body.subject.plain.may_have_destructor(&body.types.get(value));
        let is_misread = |arm: &Node| {
            matches!(&arm.kind, Kind::Arm(pattern, _) if body.names_a_constant(pattern))
                || arm.any(&|part| body.hidden.get(&part.id).is_some_and(|hidden| hidden.breaks))
        };
        let moves_a_drop = body.borrows_a_temporary(scrutinee)
            || body.has_guard_temporary(scrutinee)
            || scrutinee.parts.iter().any(is_guard);
        if !stages.contains(&Stage::One) || moves_a_drop || choice.arms().iter().any(is_misread) {
            return None;
        }
        // What an arm binds is late only because the `match` is, so a guard is judged by its other variables.
        let start = body.survey.start(scrutinee);
        let is_early_guard = |guard: &Node| {
            let is_late = |id| {
                body.survey.local(id).declared_at < start && self.stages.holds(crate::infer::solver::Fact::Variable(id))
            };
            body.can_repeat(guard) && !body.has_hazard(guard) && !guard.variables().into_iter().any(is_late)
        };
        arms::in_turn(build.lend(), choice, &stages, [&is_early_guard, &|value| body.types.diverges(value)])
    }
}
