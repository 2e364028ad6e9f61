//! Applies the rewrites that let more of a body stay at stage 1. A first solution shows where they help.

use super::rules::Stages;
use super::solver::Fact::{Control, Late, Needed, Variable, Work};
use super::survey::Usage;
use super::Analysis;
use crate::desugar::branches;
use crate::desugar::traversal::{LoopWriter, Traversal};
use crate::items::ty::{Class, Ty};
use crate::syntax::builder::{bottom_up, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::tree::{self, Expr, Kind, Mutability, Node, Pattern, Tree, VarId};
use crate::util::ids::IdSet;
use crate::util::{names, tokens};
use quote::ToTokens;
use std::rc::Rc;

/// Returns whether anything changed.
pub fn conditions_and_iterators(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    let is_question = |expr: &Expr| matches!(expr.kind, Kind::Try(_) | Kind::Success);
    let (draft, mut questioned) = (Draft { body, stages }, IdSet::new());
    tree.body.visit(&mut |expr| questioned.extend(is_question(expr).then(|| expr.operand().id)));
    // What the user has put at stage 2 stays as it is written.
    !tree.body.any(&|expr| matches!(expr.kind, Kind::Next))
        && rewrite(body, tree, &|build, expr| match &expr.kind {
            Kind::If if stages.holds(Control(expr.id)) && expr.parts.len() <= 3 => {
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
            let arms = expr.arms().iter().map(|arm| branches::matched_again(build, expr.head(), arm, &is_late));
            rebuilt(expr, std::iter::once(expr.head().clone()).chain(arms).collect())
        })
    })
}

fn rewrite(body: &Analysis, tree: &mut Tree, rule: &dyn Fn(&mut Builder, &Node) -> Option<Node>) -> bool {
    let mut build = body.subject.function.builder(&mut tree.symbols);
    let reshaped = bottom_up(&tree.body, &mut |expr| rule(&mut build, &expr).unwrap_or(expr));
    !Rc::ptr_eq(&std::mem::replace(&mut tree.body, reshaped), &tree.body)
}

impl Analysis<'_> {
    /// Whether `scrutinee` is still there, unchanged, in an arm that matches it against `pattern`.
    pub(super) fn can_match_again(&self, scrutinee: &Node, pattern: &Pattern) -> bool {
        let words = tokens::words(scrutinee.to_token_stream());
        if pattern.variables.iter().any(|(name, _)| words.contains(&names::plain(name))) {
            return false;
        }
        let is_lookup = |part: &Expr| {
            matches!(part.kind, Kind::Variable(_) | Kind::Literal(_) | Kind::Paren | Kind::Field(_) | Kind::Index)
                || matches!(part.kind, Kind::Unary(_) | Kind::Borrow(Mutability::Shared))
        };
        let is_borrowed = matches!(scrutinee.kind, Kind::Borrow(_))
            || self.subject.plain.is_copy(&self.types.get(scrutinee))
            || self.survey.about(scrutinee).usage == Usage::Shared;
        is_borrowed && !self.survey.about(scrutinee).is_exclusive && !scrutinee.any(&|part| !is_lookup(part))
    }
}

/// A body with its first solution.
struct Draft<'a> {
    body: &'a Analysis<'a>,
    stages: &'a Stages,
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
        let is_iterator = matches!(self.body.types.get(source), Ty::Iter(_))
            || self.body.types.get(source).class() == Class::Range
            || source.is_method("iter");
        let returns = |part: &Expr| match part.kind {
            Kind::Jump(jump) => jump.target() == closure.target,
            Kind::Try(target) => target == closure.target,
            Kind::Macro(tree::Macro::Unknown) => true,
            _ => false,
        };
        let works = |part: &Expr| matches!(part.kind, Kind::Call | Kind::Method(..) | Kind::If | Kind::Match);
        is_iterator
            && self.stages.holds(Late(function.id))
            && (closure.capture.is_none() || !self.body.survey.about(function).is_exclusive)
            && closure.output.is_none()
            && !form::is_place(source)
            && self.has_only_early_variables(source)
            && (function.any(&works) || source.any(&|part| matches!(part.kind, Kind::Closure(_))))
            && !function.any(&returns)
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
        let is_early = match operand.kind {
            Kind::Test(_) => self.has_only_early_variables(operand),
            _ => !self.stages.holds(Work(operand.id)) && self.body.survey.find(operand).is_some(),
        };
        is_early && (before.is_empty() || before.iter().chain([operand]).all(is_inert))
    }

    /// For code that is at stage 2 in the first solution only because what is around it is.
    fn has_only_early_variables(&self, expr: &Node) -> bool {
        let Some(start) = self.body.survey.find(expr).map(|about| about.extent.start) else { return false };
        let is_outer = |id: &VarId| self.body.survey.locals.get(id).is_none_or(|local| local.declared_at < start);
        let mut outer = expr.variables().into_iter().filter(is_outer).peekable();
        let follows_from_it = |id| self.stages.solver.proof(Variable(id)).any(|(fact, _)| fact == Needed(expr.id));
        outer.peek().is_some() && outer.all(|id| !self.stages.holds(Variable(id)) || follows_from_it(id))
    }
}
