//! Applies the rewrites that let more of a body stay at stage 1. A first solution shows where they help.

use super::rules::Stages;
use super::solver::Fact::{Control, Late, Needed, Variable, Work};
use super::survey::{Mention, Usage};
use super::Analysis;
use crate::desugar::branches;
use crate::desugar::macros::{with_late_copies, Duplicate};
use crate::desugar::traversal::{LoopWriter, Traversal};
use crate::items::ty::{Class, Printer, Ty};
use crate::items::Answer;
use crate::stdlib::methods::Habit;
use crate::syntax::builder::{bottom_up_outside, holes, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::tree::ExprId;
use crate::syntax::tree::{self, Expr, Kind, Mutability, Node, Pattern, Tree, VarId};
use crate::util::ids::IdSet;
use crate::util::{names, tokens};
use quote::{quote_spanned, ToTokens};
use std::rc::Rc;

/// Returns whether anything changed.
pub fn conditions_and_iterators(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    branches_and_loops(body, stages, tree, &|expr| stages.holds(Control(expr.id)) && expr.parts.len() <= 3)
}

/// The same, without the conditions.
pub fn iterators(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    branches_and_loops(body, stages, tree, &|_| false)
}

fn branches_and_loops(body: &Analysis, stages: &Stages, tree: &mut Tree, is_divided: &dyn Fn(&Node) -> bool) -> bool {
    let is_question = |expr: &Expr| matches!(expr.kind, Kind::Try(_) | Kind::Success);
    let (draft, mut questioned) = (Draft { body, stages }, IdSet::new());
    tree.body.visit(&mut |expr| questioned.extend(is_question(expr).then(|| expr.operand().id)));
    // What the user has put at stage 2 stays as it is written.
    (body.subject.is_careful() || !tree.body.any(&|expr| matches!(expr.kind, Kind::Next)))
        && rewrite(body, tree, &|build, expr| match &expr.kind {
            Kind::If if is_divided(expr) => {
                let can_go_first = |before: &[Node], operand: &Node| draft.can_go_first(before, operand);
                branches::early_operand_first(
                    build,
                    expr.head(),
                    expr.then(),
                    expr.otherwise(),
                    expr.span,
                    &can_go_first,
                )
            }
            Kind::Method(..) if !questioned.contains(&expr.id) => draft.as_loop(build, expr, None),
            _ if is_question(expr) => draft.as_loop(build, expr.operand(), Some(expr)),
            _ => None,
        })
}

/// Returns whether anything changed.
pub fn arms(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    rewrite(body, tree, &|build, expr| {
        (matches!(expr.kind, Kind::Match) && !stages.holds(Control(expr.id))).then(|| {
            let is_late = |id: VarId| stages.holds(Variable(id));
            let scrutinee = match body.open_result(expr) {
                Some(Some(ty)) => {
                    let ([slot], runtime) = (holes(), build.runtime.clone());
                    let success = Printer { runtime: &runtime, definitions: body.subject.plain.definitions }.ground(&ty);
                    let rust = quote_spanned!(names::at(expr.span)=> #runtime::identity::<#runtime::Result<#success, _>>(#slot));
                    build.splice(rust, std::slice::from_ref(expr.head()), &[])
                }
                _ => expr.head().clone(),
            };
            let arms = expr.arms().iter().map(|arm| branches::matched_again(build, &scrutinee, arm, &is_late));
            rebuilt(expr, std::iter::once(expr.head().clone()).chain(arms).collect())
        })
    })
}

/// Whether the inside of `expr` must stay as it is written.
pub fn is_sealed(body: &Analysis, expr: &Node) -> bool {
    body.hidden.get(&expr.id).is_some_and(|hidden| hidden.quotes) || (body.subject.is_careful() && expr.is_marker())
}

pub fn rewrite(body: &Analysis, tree: &mut Tree, rule: &dyn Fn(&mut Builder, &Node) -> Option<Node>) -> bool {
    let mut build = body.subject.function.builder(&mut tree.symbols);
    let reshaped = bottom_up_outside(&tree.body, &|expr| is_sealed(body, expr), &mut |expr| {
        rule(&mut build, &expr).unwrap_or(expr)
    });
    !Rc::ptr_eq(&std::mem::replace(&mut tree.body, reshaped), &tree.body)
}

impl Analysis<'_> {
    /// The variables from outside `call` that its macro must find under their own names.
    pub(super) fn needed_by_name(&self, call: &Node) -> Vec<VarId> {
        let (Some(hidden), Some(about)) = (self.hidden.get(&call.id), self.survey.find(call)) else {
            return Vec::new();
        };
        let is_captured = |id: &VarId| hidden.captures.iter().any(|capture| capture.variable == *id);
        let is_outer =
            |id: &VarId| self.survey.locals.get(id).is_some_and(|local| local.declared_at < about.extent.start);
        let all: IdSet<VarId> = call.variables().into_iter().collect();
        all.iter()
            .filter(|id| (hidden.quotes || hidden.named.contains(id) || is_captured(id)) && is_outer(id))
            .collect()
    }

    /// How the macro can get a variable of its own that is as good as `id`, if it can.
    pub(super) fn duplicate(&self, call: &Node, id: VarId) -> Option<Duplicate> {
        let (hidden, ty, extent) =
            (self.hidden.get(&call.id)?, self.types.variable(id), &self.survey.about(call).extent);
        let is_changed = |mention: &Mention| mention.is_change && extent.contains(&self.survey.start(&mention.expr));
        let needs_original = hidden.binds
            || hidden.captures.iter().any(|capture| capture.variable == id)
            || self.names.get(&id).is_none_or(|name| name == "self")
            || self.survey.locals[&id].mentions.iter().any(is_changed);
        match () {
            () if needs_original => None,
            () if self.subject.plain.is_copy(&ty) => Some(Duplicate::Copy),
            () => (self.subject.plain.is_clone(&ty) == Answer::Yes).then_some(Duplicate::Clone),
        }
    }

    /// `Some` if only its use tells the type of what `choice` matches, as with a bare `parse()`. Then a copy of that needs
    /// the type of its `Ok`, which is inside, if it is known.
    pub(super) fn open_result(&self, choice: &Node) -> Option<Option<Ty>> {
        let is_open = |part: &Expr| matches!(&part.kind, Kind::Method(name, None) if Habit::TypedByUse.of(name));
        let success = |arm: &Node| match &arm.kind {
            Kind::Arm(pattern, _) if tokens::words(pattern.syntax.to_token_stream()).contains("Ok") => {
                match pattern.variables[..] {
                    [(_, id)] => Some(self.types.variable(id).merged(&self.types.get(choice.head()).argument(0))),
                    _ => None,
                }
            }
            _ => None,
        };
        let is_needed =
            self.subject.is_careful() && choice.head().any(&is_open) && !self.types.get(choice.head()).is_nameable();
        is_needed.then(|| choice.arms().iter().find_map(success).filter(Ty::is_nameable))
    }

    /// Whether `scrutinee` is still there, unchanged, in an arm that matches it against `pattern`.
    pub(super) fn can_match_again(&self, scrutinee: &Node, pattern: &Pattern) -> bool {
        let words = tokens::words(scrutinee.to_token_stream());
        if pattern.variables.iter().any(|(name, _)| words.contains(&names::plain(name)))
            || (self.subject.is_careful() && self.names_a_constant(pattern))
        {
            return false;
        }
        let is_lookup = |part: &Expr| {
            matches!(part.kind, Kind::Variable(_) | Kind::Literal(_) | Kind::Paren | Kind::Field(_) | Kind::Index)
                || matches!(part.kind, Kind::Unary(_) | Kind::Borrow(Mutability::Shared))
        };
        let is_borrowed = matches!(scrutinee.kind, Kind::Borrow(_))
            || self.subject.plain.is_copy(&self.types.get(scrutinee))
            || self.survey.about(scrutinee).usage == Usage::Shared;
        let is_recomputed =
            self.subject.is_careful() && self.can_repeat(scrutinee) && !self.borrows_a_temporary(scrutinee);
        !self.survey.about(scrutinee).is_exclusive
            && (is_recomputed || (is_borrowed && !scrutinee.any(&|part| !is_lookup(part))))
    }
}

/// A body with its first solution.
pub struct Draft<'a> {
    pub body: &'a Analysis<'a>,
    pub stages: &'a Stages,
}

impl Draft<'_> {
    /// The loop for `call`, where stage 1 can iterate and has work to do on each item.
    fn as_loop(&self, build: &mut Builder, call: &Node, question: Option<&Node>) -> Option<Node> {
        let traversal = Traversal::of(call, self.body.types.get(call)).filter(|found| self.is_worth_a_loop(found))?;
        let wrapper = self.wrapper(&traversal);
        LoopWriter { build, definitions: self.body.subject.plain.definitions }.write(traversal, wrapper, question)
    }

    fn is_worth_a_loop(&self, traversal: &Traversal) -> bool {
        let Traversal { source, function, closure, .. } = traversal;
        let Some(call_name) = traversal.method_names().last() else { return false };
        let is_iterator = matches!(self.body.types.get(source), Ty::Iter(_))
            || self.body.types.get(source).class() == Class::Range
            || (source.is_method("iter")
                && !(self.body.subject.is_careful()
                    && self.body.subject.plain.has_crate_method(&self.body.types.get(source), call_name)));
        let returns = |part: &Expr| match part.kind {
            Kind::Jump(jump) => jump.target() == closure.target,
            Kind::Try(target) => target == closure.target,
            Kind::Macro(tree::Macro::Unknown) => true,
            _ => false,
        };
        // A panic can be put off in a loop, and not in a closure.
        let may_panic =
            self.stages.doubted_closures.get(&function.id).is_some_and(|doubted| self.stages.holds(*doubted))
                && self.body.has_hazard(function);
        let works = |part: &Expr| matches!(part.kind, Kind::Call | Kind::Method(..) | Kind::If | Kind::Match);
        is_iterator
            && (self.stages.holds(Late(function.id)) || may_panic)
            && (closure.capture.is_none() || !self.body.survey.about(function).is_exclusive)
            && closure.output.is_none()
            && !form::is_place(source)
            && self.has_only_early_variables(source)
            && (may_panic || function.any(&works) || source.any(&|part| matches!(part.kind, Kind::Closure(_))))
            && !function.any(&returns)
            && !self.may_be_reordered(traversal)
            && !traversal
                .method_names()
                .any(|name| self.body.subject.plain.overrides_iterator(name, &self.container(source)))
    }

    /// The type of what a chain of std's adapters starts from.
    fn container(&self, source: &Node) -> Ty {
        match (&source.unwrapped().kind, self.body.types.get(source)) {
            (Kind::Method(..), Ty::Iter(_)) => self.container(source.unwrapped().receiver()),
            (_, ty) => ty,
        }
    }

    /// A loop starts its state before it evaluates its source. This tells whether either could notice.
    fn may_be_reordered(&self, traversal: &Traversal) -> bool {
        let (Some(initial), source) = (traversal.initial(), traversal.source) else { return false };
        let changes = |one: &Node, other: &Node| {
            let used = other.variables();
            one.any(&|part| matches!(part.kind, Kind::Variable(id) if used.contains(&id) && self.body.survey.is_change(part)))
        };
        let is_effect = |part: &Expr| match part.kind {
            Kind::Call => self.body.survey.find(part).is_none_or(|about| !about.has_variables),
            Kind::Macro(tree::Macro::Print | tree::Macro::Unknown) | Kind::Jump(_) | Kind::Try(_) => true,
            _ => false,
        };
        let acts = |part: &Expr| {
            is_effect(part) || matches!(part.kind, Kind::Call | Kind::Method(..) | Kind::Assign | Kind::Block(_))
        };
        changes(initial, source) || changes(source, initial) || (source.any(&is_effect) && initial.any(&acts))
    }

    /// `Option` or `Result`, if the traversal stops where a staged call fails. Other code may need the method to tell
    /// the type of its error.
    fn wrapper(&self, traversal: &Traversal) -> Option<Class> {
        let mut last = traversal.code.unwrapped();
        while let (Kind::Block(_), Some(tail)) = (&last.kind, last.statements().1) {
            last = tail.unwrapped();
        }
        let whole = &traversal.ty;
        let stops = match traversal.method.as_str() {
            "collect" => whole.class() != Class::Vec && whole.argument(0).class() == Class::Vec,
            method => method == "try_fold" || method == "try_for_each",
        };
        let wrapper = self.body.types.get(last).class();
        (stops && self.stages.sites.contains_key(&last.id) && matches!(wrapper, Class::Option | Class::Result))
            .then_some(wrapper)
    }

    fn can_go_first(&self, before: &[Node], operand: &Node) -> bool {
        let is_inert = |expr: &Node| {
            let changes = |part: &Expr| self.body.survey.find(part).is_none_or(|about| about.usage == Usage::Mutable);
            !form::has_test(expr) && !expr.any(&changes) && self.body.survey.about(expr).exits.is_empty()
        };
        let may_guard = |expr: &Node| {
            expr.any(&|part| matches!(part.kind, Kind::Binary(op) if tree::is_lazy(&op)))
                || expr.as_variable().is_some()
        };
        let is_early = match operand.kind {
            Kind::Test(_) => self.has_only_early_variables(operand),
            _ => !self.stages.holds(Work(operand.id)) && self.body.survey.find(operand).is_some(),
        };
        // What comes before it may be all that keeps it from panicking.
        let is_guarded =
            self.body.subject.is_careful() && (self.body.has_hazard(operand) || before.iter().any(may_guard));
        is_early && (before.is_empty() || (!is_guarded && before.iter().chain([operand]).all(is_inert)))
    }

    /// For code that is at stage 2 in the first solution only because what is around it is.
    pub fn has_only_early_variables(&self, expr: &Node) -> bool {
        let Some(start) = self.body.survey.find(expr).map(|about| about.extent.start) else { return false };
        let is_outer = |id: &VarId| self.body.survey.locals.get(id).is_none_or(|local| local.declared_at < start);
        let mut outer = expr.variables().into_iter().filter(is_outer).peekable();
        let follows_from_it = |id| self.stages.solver.proof(Variable(id)).any(|(fact, _)| fact == Needed(expr.id));
        outer.peek().is_some() && outer.all(|id| !self.stages.holds(Variable(id)) || follows_from_it(id))
    }
}

/// Gives stage-2 macros their own copies of the stage-1 variables that they need by name. Returns whether there were any.
pub fn macros(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    let with_copies = |build: &mut Builder, call: &Node| {
        let early = body
            .needed_by_name(call)
            .into_iter()
            .filter(|id| stages.holds(Late(call.id)) && !stages.holds(Variable(*id)));
        let variables: Vec<_> = early.filter_map(|id| Some((id, body.duplicate(call, id)?))).collect();
        (!variables.is_empty()).then(|| with_late_copies(build, call, &variables))
    };
    let mut statements = IdSet::new();
    tree.body.visit(&mut |expr| statements.extend(matches!(expr.kind, Kind::Statement(_)).then(|| expr.operand().id)));
    rewrite(body, tree, &|build, expr| match expr.kind {
        Kind::Macro(tree::Macro::Unknown) if !statements.contains(&expr.id) => {
            let (mut parts, call) = with_copies(build, expr)?;
            parts.push(call);
            let block = build.block(parts, expr.span);
            Some(build.operand(block))
        }
        // What a statement's macro declares must stay in its block.
        Kind::Block(_) => {
            let mut parts = Vec::new();
            for part in &expr.parts {
                match matches!(part.kind, Kind::Statement(_)).then(|| with_copies(build, part.operand())).flatten() {
                    Some((declarations, call)) => {
                        parts.extend(declarations.into_iter().chain([rebuilt(part, vec![call])]))
                    }
                    None => parts.push(part.clone()),
                }
            }
            Some(build.reblock(expr, parts))
        }
        _ => None,
    })
}

/// The `let`s of tuples that must not be taken apart, since a stage-2 temporary would be dropped too soon.
pub fn inseparable(body: &Analysis, stages: &Stages, separated: &[(ExprId, Vec<Node>)]) -> IdSet<ExprId> {
    let is_temporary = |expr: &Expr| {
        matches!(expr.kind, Kind::Call | Kind::Method(..) | Kind::Struct(..) | Kind::Macro(_))
            && stages.holds(Late(expr.id))
            && body.subject.plain.may_have_destructor(&body.types.get(expr))
    };
    let is_borrowed_temporary = |expr: &Expr| match expr.kind {
        Kind::Method(..) if is_temporary(expr.receiver()) => true,
        _ => is_temporary(expr) && body.survey.find(expr).is_some_and(|about| about.usage != Usage::Value),
    };
    let may_notice = |expr: &Expr| {
        matches!(expr.kind, Kind::Call | Kind::Method(..) | Kind::Macro(_)) && stages.holds(Late(expr.id))
    };
    let is_inseparable = |values: &[Node]| {
        let first = values.iter().position(|value| value.any(&is_borrowed_temporary));
        first.is_some_and(|first| values[first + 1..].iter().any(|value| value.any(&may_notice)))
    };
    separated.iter().filter(|(_, values)| is_inseparable(values)).map(|(id, _)| *id).collect()
}
