//! What a stage-2 condition implies about stage-1 data.
//!
//! `if n > 0 && x { … }` cannot be taken where `n` is 0, whatever `x` is. So the arm begins with a stage-1 test of that,
//! and stage 1 skips the arm if the test fails.

use super::conditions::{ConditionReader, Possible, Prefix, Premises};
use crate::infer::reshape::is_sealed;
use crate::infer::rules::Stages;
use crate::infer::solver::Fact::{Control, Late};
use crate::infer::survey::Usage;
use crate::infer::Analysis;
use crate::items::ty::Class;
use crate::syntax::builder::{bottom_up_outside, holes, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::hidden::Exit;
use crate::syntax::tree::{self, Expr, ExprId, Header, Kind, Macro, Mutability, Node, Tree, VarId};
use crate::util::ids::IdMap;
use crate::util::{names, tokens};
use quote::quote_spanned;
use std::rc::Rc;
use syn::{BinOp, Pat};

struct PremiseWriter<'w> {
    body: &'w Analysis<'w>,
    stages: &'w Stages,
    build: Builder<'w>,
    /// Of the late variables.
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

/// The variable that `expr` assigns to, with `=`, `&=` or `|=`.
fn assigned(expr: &Expr) -> Option<VarId> {
    matches!(expr.kind, Kind::Assign | Kind::Binary(BinOp::BitAndAssign(_) | BinOp::BitOrAssign(_)))
        .then(|| expr.left().as_variable())?
}

impl<'w> PremiseWriter<'w> {
    fn stated(&mut self, expr: &Node) -> Option<Node> {
        let (is_controlled, is_late) = (self.stages.holds(Control(expr.id)), self.stages.holds(Late(expr.id)));
        let mut before = Vec::new();
        match &expr.kind {
            Kind::If if is_controlled && expr.parts.len() <= 3 => self.branch(expr),
            Kind::Match if is_controlled => self.arms(expr),
            Kind::Loop(_, Header::While) if is_controlled => {
                let needed = self.reader(expr, Prefix::Early).needed(expr.head(), true);
                let premise = self.named(needed, expr, &mut before)?;
                let parts = vec![expr.head().clone(), self.resting_on(Some(premise), expr.body())];
                Some(self.preceded(before, rebuilt(expr, parts)))
            }
            Kind::Binary(op) if tree::is_lazy(op) && is_controlled && !form::has_test(expr) => {
                expr.right().any(&|part| matches!(part.kind, Kind::Call | Kind::Method(..))).then_some(())?;
                let needed = self.reader(expr, Prefix::Early).needed(expr.left(), matches!(op, BinOp::And(_)));
                let premise = self.named(needed, expr, &mut before)?;
                let right = self.resting_on(Some(premise), expr.right());
                Some(rebuilt(expr, vec![expr.left().clone(), self.preceded(before, right)]))
            }
            Kind::Let(pattern, _) if is_late && expr.otherwise().is_some() => {
                let needed = self.reader(expr, Prefix::Early).fitting(expr.head(), &pattern.syntax, pattern);
                let premise = self.named(needed, expr, &mut before)?;
                let after = vec![self.test(premise, expr)];
                self.around.insert(expr.id, [before, after]);
                None
            }
            Kind::Let(pattern, _) if is_late => self.flag(expr, pattern.as_variable()?),
            _ if form::is_assignment(expr) => self.flag_assignment(expr),
            Kind::Macro(class) if is_late => self.exiting_macro(expr, class),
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

    /// Keeps the premises of a late variable beside it. The `let` itself stays as it is.
    fn flag(&mut self, declaration: &Node, id: VarId) -> Option<Node> {
        let (body, value, mut before) = (self.body, declaration.value()?, Vec::new());
        matches!(body.types.variable(id).class(), Class::Bool | Class::Option | Class::Result).then_some(())?;
        let changes = body.survey.locals[&id].mentions.iter().filter(|mention| mention.is_change).count();
        let premises = if changes == 0 {
            self.premises(value, &mut before)
        } else {
            let (mut assignments, start) = (0, body.survey.start(declaration));
            body.code.visit(&mut |part| assignments += usize::from(assigned(part) == Some(id)));
            let is_late_branch = |part: &Expr| self.stages.holds(Control(part.id)) && body.survey.start(part) > start;
            let is_sealed = |part: &Expr| matches!(part.kind, Kind::Closure(_) | Kind::Macro(_)) || part.is_marker();
            let is_unseen = body.code.any(&|part| (is_late_branch(part) || is_sealed(part)) && body.changes(part, id));
            (assignments == changes && !is_unseen).then_some(())?;
            let [of_true, of_false] = [true, false].map(|outcome| {
                let needed =
                    self.reader(value, Prefix::Early).needed(value, outcome).into_code(&mut self.build, value.span);
                let flag = self.build.fresh("premise", value.span, Mutability::Mutable);
                before.push(self.build.bind(flag, needed));
                Some(flag)
            });
            Premises { of_true, of_false }
        };
        self.flags.insert(id, premises);
        self.around.insert(declaration.id, [before, Vec::new()]);
        None
    }

    fn flag_assignment(&mut self, assignment: &Node) -> Option<Node> {
        let (Premises { of_true, of_false }, value) = (*self.flags.get(&assigned(assignment)?)?, assignment.right());
        let (span, [place, slot]) = (names::at(assignment.span), holes());
        let (mut parts, mut after) = (Vec::new(), Vec::new());
        for (outcome, flag) in [(true, of_true?), (false, of_false?)] {
            let needed = self.reader(value, Prefix::Early).needed(value, outcome).into_code(&mut self.build, span);
            let new = self.build.fresh("premise", span, Mutability::Shared);
            parts.push(self.build.bind(new, needed));
            let op = match assignment.kind {
                Kind::Binary(op) if matches!(op, BinOp::BitAndAssign(_)) == outcome => quote_spanned!(span=> &=),
                Kind::Binary(_) => quote_spanned!(span=> |=),
                _ => quote_spanned!(span=> =),
            };
            let operands = [flag, new].map(|id| self.build.variable(id, span));
            let update = self.build.splice(quote_spanned!(span=> #place #op #slot), &operands, &[]);
            after.push(self.build.statement(update));
        }
        parts.push(self.build.statement(assignment.clone()));
        Some(self.build.block([parts, after].concat(), span))
    }

    fn arms(&mut self, choice: &Node) -> Option<Node> {
        let (mut before, mut passed, mut parts) = (Vec::new(), Vec::new(), vec![choice.head().clone()]);
        for arm in choice.arms() {
            let Kind::Arm(pattern, _) = &arm.kind else { return None };
            let fits = self.reader(choice, Prefix::Early).fitting(choice.head(), &pattern.syntax, pattern);
            let fits = self.named(fits, arm, &mut before);
            // A call in the guard may rest on what this arm's pattern or an earlier guard has found.
            let calls = arm.guard().is_some_and(|guard| guard.any(&|part| matches!(part.kind, Kind::Call)));
            let prefix = if calls && (fits.is_some() || !passed.is_empty()) { Prefix::Unknown } else { Prefix::Late };
            let mut guarded = |outcome: bool| {
                let needed = arm.guard().map(|guard| self.reader(choice, prefix).needed(guard, outcome))?;
                self.named(needed, arm, &mut before)
            };
            let (holds, fails) = (guarded(true), guarded(false));
            let needed = passed.iter().copied().chain(fits).chain(holds);
            let value = needed.rev().fold(arm.body().clone(), |value, premise| self.resting_on(Some(premise), &value));
            parts.push(rebuilt(arm, arm.guard().cloned().into_iter().chain([value]).collect()));
            let always_fits = pattern.as_variable().is_some() || matches!(pattern.syntax, Pat::Wild(_));
            passed.extend(fails.filter(|_| always_fits));
        }
        (!before.is_empty()).then(|| self.preceded(before, rebuilt(choice, parts)))
    }

    /// `assert!`, `ensure!`, `bail!` and their like.
    fn exiting_macro(&mut self, call: &Node, class: &Macro) -> Option<Node> {
        let (mut parts, span, exit) =
            (Vec::new(), names::at(call.span), self.body.hidden.get(&call.id).and_then(|hidden| hidden.exit));
        let mut reader = self.reader(call, Prefix::Early);
        let needed = match (class, exit) {
            (Macro::Assert(1), _) | (_, Some(Exit::Unless)) => reader.needed(call.parts.first()?, true),
            (_, Some(Exit::If)) => reader.needed(call.parts.first()?, false),
            (_, Some(Exit::Always)) => {
                let parts = vec![self.build.statement(call.clone()), self.dead_end(call)];
                return Some(self.build.block(parts, call.span));
            }
            (Macro::Assert(2), _) => {
                let is_known = |operand: &Node| {
                    reader.is_atom(operand) || (operand.variables().is_empty() && reader.body.can_repeat(operand))
                };
                let operands = call.parts.get(..2).filter(|operands| operands.iter().all(is_known))?;
                let ([left, right], is_unequal) =
                    (holes(), tokens::words(call.template.own_tokens()).contains("assert_ne"));
                let op = if is_unequal { quote_spanned!(span=> !=) } else { quote_spanned!(span=> ==) };
                let copies: Vec<Node> = operands.iter().map(|operand| reader.copied(operand)).collect();
                Possible::If(self.build.splice(quote_spanned!(span=> #left #op #right), &copies, &[]))
            }
            _ => return None,
        };
        let premise = self.named(needed, call, &mut parts)?;
        parts.extend([self.build.statement(call.clone()), self.test(premise, call)]);
        Some(self.build.block(parts, call.span))
    }

    fn reader<'r>(&'r mut self, scope: &'r Node, prefix: Prefix) -> ConditionReader<'r, 'w> {
        ConditionReader {
            body: self.body,
            stages: self.stages,
            build: &mut self.build,
            flags: &self.flags,
            scope,
            prefix,
        }
    }

    fn premises(&mut self, condition: &Node, before: &mut Vec<Node>) -> Premises {
        let [of_true, of_false] = [true, false].map(|outcome| {
            let needed = self.reader(condition, Prefix::Early).needed(condition, outcome);
            self.named(needed, condition, before)
        });
        Premises { of_true, of_false }
    }

    /// A new variable for the premise, if there is one.
    fn named(&mut self, needed: Possible, near: &Node, before: &mut Vec<Node>) -> Option<VarId> {
        let Possible::If(premise) = needed else { return None };
        let id = self.build.fresh("premise", near.span, Mutability::Shared);
        before.push(self.build.bind(id, premise));
        Some(id)
    }

    fn branch(&mut self, expr: &Node) -> Option<Node> {
        let mut before = Vec::new();
        let Premises { of_true, of_false } = self.premises(expr.head(), &mut before);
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
