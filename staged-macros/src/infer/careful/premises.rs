//! What a stage-2 condition implies about stage-1 data.
//!
//! `if n > 0 && x { … }` cannot be taken where `n` is 0, whatever `x` is. So the arm begins with a stage-1 test of that,
//! and stage 1 skips the arm if the test fails.

use crate::infer::reshape::is_sealed;
use crate::infer::rules::Stages;
use crate::infer::solver::Fact::{Control, Late};
use crate::infer::survey::Usage;
use crate::infer::Analysis;
use crate::items::ty::Class;
use crate::syntax::builder::{bottom_up_outside, holes, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::hidden::Exit;
use crate::syntax::tree::{self, ExprId, Header, Kind, Macro, Mutability, Node, Tree, VarId};
use crate::util::ids::IdMap;
use crate::util::{names, tokens};
use quote::quote_spanned;
use std::rc::Rc;
use syn::{BinOp, Pat, UnOp};

/// Whether all that a condition has evaluated so far is stage 1's. If not, stage 1 must not risk a panic in the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Prefix {
    Early,
    Late,
}

/// The stage-1 `bool`s without which a condition cannot have each outcome.
#[derive(Clone, Copy, Default)]
struct Premises {
    of_true: Option<VarId>,
    of_false: Option<VarId>,
}

struct PremiseWriter<'w> {
    body: &'w Analysis<'w>,
    stages: &'w Stages,
    build: Builder<'w>,
    /// Of the late `bool` variables.
    flags: IdMap<VarId, Premises>,
    /// What goes before and after a statement, by its id or its expression's.
    around: IdMap<ExprId, [Vec<Node>; 2]>,
}

/// Returns whether anything changed.
pub fn state_premises(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    let build = body.subject.function.builder(&mut tree.symbols);
    let mut writer = PremiseWriter { body, stages, build, flags: IdMap::new(), around: IdMap::new() };
    let stated =
        bottom_up_outside(&tree.body, &|expr| is_sealed(body, expr), &mut |expr| writer.stated(&expr).unwrap_or(expr));
    !Rc::ptr_eq(&std::mem::replace(&mut tree.body, stated), &tree.body)
}

impl PremiseWriter<'_> {
    fn stated(&mut self, expr: &Node) -> Option<Node> {
        let is_controlled = self.stages.holds(Control(expr.id));
        match &expr.kind {
            Kind::If if is_controlled && expr.parts.len() <= 3 => self.branch(expr),
            Kind::Match if is_controlled => self.guarded_arms(expr),
            Kind::Loop(_, Header::While) if is_controlled => {
                let mut before = Vec::new();
                let premise = self.bound(expr.head(), expr, true, Prefix::Early, &mut before)?;
                let parts = vec![expr.head().clone(), self.resting_on(Some(premise), expr.body())];
                Some(self.preceded(before, rebuilt(expr, parts)))
            }
            Kind::Binary(op) if tree::is_lazy(op) && is_controlled && !form::has_test(expr) => {
                let calls = expr.right().any(&|part| matches!(part.kind, Kind::Call | Kind::Method(..)));
                let (mut before, goes_on) = (Vec::new(), matches!(op, BinOp::And(_)));
                let premise = calls.then(|| self.bound(expr.left(), expr, goes_on, Prefix::Early, &mut before))??;
                let right = self.resting_on(Some(premise), expr.right());
                let right = self.preceded(before, right);
                Some(rebuilt(expr, vec![expr.left().clone(), right]))
            }
            Kind::Let(pattern, _) if self.stages.holds(Late(expr.id)) => {
                let id = pattern.as_variable().filter(|id| !self.build.symbols.variable(*id).mutable)?;
                let (value, mut before) = (expr.value()?, Vec::new());
                (self.body.types.variable(id).class() == Class::Bool).then_some(())?;
                let premises = self.premises(value, Prefix::Early, &mut before);
                self.flags.insert(id, premises);
                self.around.insert(expr.id, [before, Vec::new()]);
                None
            }
            Kind::Macro(class) if self.stages.holds(Late(expr.id)) => self.exiting_macro(expr, class),
            Kind::Block(_) => {
                let mut parts = Vec::new();
                for part in &expr.parts {
                    let [before, after] = self.around.remove(&part.id).unwrap_or_default();
                    parts.extend(before.into_iter().chain([part.clone()]).chain(after));
                }
                Some(self.build.reblock(expr, parts))
            }
            _ => None,
        }
    }

    fn branch(&mut self, expr: &Node) -> Option<Node> {
        let mut before = Vec::new();
        let Premises { of_true, of_false } = self.premises(expr.head(), Prefix::Early, &mut before);
        of_true.or(of_false)?;
        let mut parts = vec![expr.head().clone(), self.resting_on(of_true, expr.then())];
        parts.extend(expr.otherwise().map(|otherwise| self.resting_on(of_false, otherwise)));
        let leaves = |arm: &Node| self.body.types.diverges(arm);
        // Only the arm that does not jump leads to what follows.
        let remaining =
            if leaves(expr.then()) { of_false } else { of_true.filter(|_| expr.otherwise().is_some_and(leaves)) };
        let is_statement = form::is_unit(expr) || self.body.survey.about(expr).usage == Usage::Discarded;
        match remaining.filter(|_| is_statement) {
            Some(premise) => {
                before.push(self.build.statement(rebuilt(expr, parts)));
                before.push(self.test(premise, expr));
                Some(self.build.block(before, expr.span))
            }
            None => Some(self.preceded(before, rebuilt(expr, parts))),
        }
    }

    fn guarded_arms(&mut self, choice: &Node) -> Option<Node> {
        let (mut before, mut passed, mut parts) = (Vec::new(), Vec::new(), vec![choice.head().clone()]);
        for arm in choice.arms() {
            let guard = arm
                .guard()
                .filter(|guard| guard.variables().into_iter().all(|id| !self.body.changes(choice.head(), id)));
            let premises =
                guard.map_or_else(Premises::default, |guard| self.premises(guard, Prefix::Late, &mut before));
            let needed = passed.iter().copied().chain(premises.of_true);
            let value = needed.rev().fold(arm.body().clone(), |value, premise| self.resting_on(Some(premise), &value));
            parts.push(rebuilt(arm, arm.guard().cloned().into_iter().chain([value]).collect()));
            let always_fits = matches!(&arm.kind, Kind::Arm(pattern, _) if pattern.as_variable().is_some() || matches!(pattern.syntax, Pat::Wild(_)));
            passed.extend(premises.of_false.filter(|_| always_fits));
        }
        (!before.is_empty()).then(|| self.preceded(before, rebuilt(choice, parts)))
    }

    /// `assert!`, `ensure!`, `bail!` and their like.
    fn exiting_macro(&mut self, call: &Node, class: &Macro) -> Option<Node> {
        let (mut before, words, span) = (Vec::new(), tokens::words(call.template.own_tokens()), names::at(call.span));
        let (condition, goes_on) = match (class, self.body.hidden.get(&call.id).and_then(|hidden| hidden.exit)) {
            (Macro::Assert(1), _) | (Macro::Unknown, Some(Exit::Unless)) => (call.parts.first()?.clone(), true),
            (Macro::Unknown, Some(Exit::If)) => (call.parts.first()?.clone(), false),
            (Macro::Unknown, Some(Exit::Always)) => {
                let parts = vec![self.build.statement(call.clone()), self.dead_end(call)];
                return Some(self.build.block(parts, call.span));
            }
            (Macro::Assert(2), _) => {
                let operands = call.parts.get(..2)?;
                let is_known = |operand: &Node| {
                    self.is_atom(operand, call, Prefix::Early)
                        || operand.variables().is_empty() && self.body.can_repeat(operand)
                };
                operands.iter().all(is_known).then_some(())?;
                let ([left, right], op) = (
                    holes(),
                    if words.contains("assert_ne") { quote_spanned!(span=> !=) } else { quote_spanned!(span=> ==) },
                );
                let copies: Vec<Node> = operands.iter().map(|operand| self.copied(operand)).collect();
                let comparison = self.build.splice(quote_spanned!(span=> #left #op #right), &copies, &[]);
                let premise = self.named(comparison, &mut before);
                return Some(self.followed(before, call, premise));
            }
            _ => return None,
        };
        let premise = self.bound(&condition, &condition, goes_on, Prefix::Early, &mut before)?;
        Some(self.followed(before, call, premise))
    }

    fn followed(&mut self, mut parts: Vec<Node>, call: &Node, premise: VarId) -> Node {
        parts.push(self.build.statement(call.clone()));
        parts.push(self.test(premise, call));
        self.build.block(parts, call.span)
    }

    fn premises(&mut self, condition: &Node, prefix: Prefix, before: &mut Vec<Node>) -> Premises {
        let [of_true, of_false] =
            [true, false].map(|outcome| self.bound(condition, condition, outcome, prefix, before));
        Premises { of_true, of_false }
    }

    /// A new variable for what `condition` needs to have this outcome. It stays true throughout `scope`.
    fn bound(
        &mut self,
        condition: &Node,
        scope: &Node,
        outcome: bool,
        mut prefix: Prefix,
        before: &mut Vec<Node>,
    ) -> Option<VarId> {
        let needed = self.needed(condition, scope, outcome, &mut prefix)?;
        Some(self.named(needed, before))
    }

    fn named(&mut self, premise: Node, before: &mut Vec<Node>) -> VarId {
        let id = self.build.fresh("premise", premise.span, Mutability::Shared);
        before.push(self.build.bind(id, premise));
        id
    }

    /// `None` if the outcome is possible whatever the stage-1 data is.
    fn needed(&mut self, condition: &Node, scope: &Node, outcome: bool, prefix: &mut Prefix) -> Option<Node> {
        let ([left, right], span) = (holes(), names::at(condition.span));
        let is_bool = |expr: &Node| self.body.types.get(expr).class() == Class::Bool;
        let is_and = match &condition.kind {
            _ if self.is_atom(condition, scope, *prefix) => {
                let atom = self.copied(condition);
                return Some(if outcome {
                    atom
                } else {
                    self.build.splice(quote_spanned!(span=> !#left), &[atom], &[])
                });
            }
            Kind::Paren => return self.needed(condition.operand(), scope, outcome, prefix),
            Kind::Unary(UnOp::Not(_)) if is_bool(condition.operand()) => {
                return self.needed(condition.operand(), scope, !outcome, prefix)
            }
            Kind::Binary(op) if tree::is_lazy(op) => matches!(op, BinOp::And(_)),
            Kind::Binary(op @ (BinOp::BitAnd(_) | BinOp::BitOr(_))) if condition.parts.iter().all(is_bool) => {
                matches!(op, BinOp::BitAnd(_))
            }
            _ => {
                *prefix = Prefix::Late;
                let premises = self.flags.get(&condition.as_variable()?)?;
                return Some(self.build.variable(if outcome { premises.of_true } else { premises.of_false }?, span));
            }
        };
        let sides = [condition.left(), condition.right()].map(|side| self.needed(side, scope, outcome, prefix));
        let rust = if is_and == outcome {
            quote_spanned!(span=> (#left && #right))
        } else {
            quote_spanned!(span=> (#left || #right))
        };
        match sides {
            [Some(left), Some(right)] => Some(self.build.splice(rust, &[left, right], &[])),
            [left, right] => left.or(right).filter(|_| is_and == outcome),
        }
    }

    /// Whether stage 1 can evaluate `expr` before `scope`, with the same result.
    fn is_atom(&self, expr: &Node, scope: &Node, prefix: Prefix) -> bool {
        let is_fixed = |id: VarId| {
            let is_bound_before = self.body.survey.locals[&id].declared_at < self.body.survey.start(scope);
            !self.body.changes(scope, id)
                && (is_bound_before || self.body.survey.locals[&id].declared_at >= self.body.survey.start(expr))
        };
        self.body.is_on_early_data(self.stages, expr)
            && self.body.survey.find(scope).is_some()
            && !form::has_test(expr)
            && self.body.can_repeat(expr)
            && expr.variables().into_iter().all(is_fixed)
            && (prefix == Prefix::Early || !self.body.has_hazard(expr))
    }

    fn copied(&mut self, expr: &Node) -> Node {
        let copy = self.build.copy_apart(expr, &mut IdMap::new());
        self.build.operand(copy)
    }

    /// `code`, after the test of its premise.
    fn resting_on(&mut self, premise: Option<VarId>, code: &Node) -> Node {
        let Some(premise) = premise else { return code.clone() };
        let parts = vec![self.test(premise, code), code.clone()];
        self.build.block(parts, code.span)
    }

    /// `if !premise { next!(unreachable!()) }`
    fn test(&mut self, premise: VarId, near: &Node) -> Node {
        let ([flag], span) = (holes(), names::at(near.span));
        let premise = self.build.variable(premise, span);
        let (fails, dead_end) =
            (self.build.splice(quote_spanned!(span=> !#flag), &[premise], &[]), self.dead_end(near));
        let test = self.build.branch(fails, dead_end, None, span);
        self.build.statement(test)
    }

    fn dead_end(&mut self, near: &Node) -> Node {
        self.build.splice(quote_spanned!(names::at(near.span)=> next!(::core::unreachable!())), &[], &[])
    }

    fn preceded(&mut self, mut parts: Vec<Node>, expr: Node) -> Node {
        let (span, is_operand) =
            (expr.span, !matches!(expr.kind, Kind::If | Kind::Loop(..) | Kind::Match | Kind::Block(_)));
        parts.push(expr);
        let block = self.build.block(parts, span);
        if is_operand {
            self.build.operand(block)
        } else {
            block
        }
    }
}
