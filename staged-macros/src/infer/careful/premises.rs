//! What a stage-2 condition implies about stage-1 data.
//!
//! `if n > 0 && x { … }` cannot be taken where `n` is 0, whatever `x` is. So the arm begins with a stage-1 test of that,
//! and stage 1 skips the arm if the test fails.

use super::completion::MOST_ARMS;
use super::conditions::{ConditionReader, Possible, Prefix, Premises, Timing};
use crate::infer::reshape::is_sealed;
use crate::infer::rules::Stages;
use crate::infer::solver::Fact::{Control, Late};
use crate::infer::Analysis;
use crate::items::ty::{Class, Ty};
use crate::syntax::builder::{bottom_up_outside, holes, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::hidden::Exit;
use crate::syntax::tree::{self, Expr, ExprId, Header, Kind, Macro, Mutability, Node, Tree, VarId};
use crate::util::ids::IdMap;
use crate::util::names;
use quote::quote_spanned;
use std::rc::Rc;
use syn::BinOp;

struct PremiseWriter<'w> {
    body: &'w Analysis<'w>,
    stages: &'w Stages,
    build: Builder<'w>,
    /// Of the late variables.
    flags: IdMap<VarId, Premises>,
    /// What goes before the `let` of each.
    flag_declarations: IdMap<ExprId, Vec<Node>>,
    /// The statements as they were before this pass.
    written: IdMap<ExprId, Node>,
}

/// Returns whether anything changed.
pub fn state_premises(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    write(body, stages, tree, &|writer, expr| writer.stated(expr))
}

/// The same, only for what follows the `match` of a tuple. It comes first, while the arms are still as they were written.
pub fn state_completions(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    let has_tuple = |statement: &Node| {
        statement
            .any(&|part| matches!(part.kind, Kind::Match | Kind::Test(_)) && matches!(part.head().kind, Kind::Tuple))
    };
    write(body, stages, tree, &|writer, expr| {
        matches!(expr.kind, Kind::Block(_)).then(|| writer.block(expr, &has_tuple))
    })
}

fn write(
    body: &Analysis,
    stages: &Stages,
    tree: &mut Tree,
    rule: &dyn Fn(&mut PremiseWriter, &Node) -> Option<Node>,
) -> bool {
    let mut written = IdMap::new();
    tree.body.visit(&mut |expr| {
        written.extend(expr.parts.iter().filter(|part| part.is_statement()).map(|part| (part.id, part.clone())))
    });
    let build = body.subject.function.builder(&mut tree.symbols);
    let mut writer =
        PremiseWriter { body, stages, build, flags: IdMap::new(), flag_declarations: IdMap::new(), written };
    let stated = bottom_up_outside(&tree.body, &|expr| is_sealed(body, expr), &mut |expr| {
        rule(&mut writer, &expr).unwrap_or(expr)
    });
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
            Kind::Match if is_controlled && expr.arms().len() <= MOST_ARMS => self.arms(expr),
            Kind::Loop(_, Header::While) if is_controlled => {
                let needed = self.reader(expr, Prefix::Early).needed(expr.head(), true);
                let premise = self.named(needed, expr, &mut before)?;
                let parts = vec![expr.head().clone(), self.resting_on(Some(premise), expr.body())];
                Some(self.preceded(before, rebuilt(expr, parts)))
            }
            Kind::Binary(op) if tree::is_lazy(op) && is_controlled && !form::has_test(expr) => {
                expr.right().any(&|part| matches!(part.kind, Kind::Call | Kind::Method(..))).then_some(())?;
                let mut reader = ConditionReader { timing: Timing::After, ..self.reader(expr, Prefix::Early) };
                let needed = reader.needed(expr.left(), matches!(op, BinOp::And(_)));
                let premise = self.named(needed, expr, &mut before)?;
                let right = self.resting_on(Some(premise), expr.right());
                Some(rebuilt(expr, vec![expr.left().clone(), self.preceded(before, right)]))
            }
            Kind::Let(pattern, _) if is_late => self.flag(expr, pattern.as_variable()?),
            _ if form::is_assignment(expr) => self.flag_assignment(expr),
            Kind::Method(..) if is_late => self.filtered(expr),
            Kind::Macro(_) if is_late && self.body.hidden.get(&expr.id)?.exit == Some(Exit::Always) => {
                let parts = vec![self.build.statement(expr.clone()), self.dead_end(expr)];
                Some(self.build.block(parts, expr.span))
            }
            Kind::Block(_) => Some(self.block(expr, &|_| true)),
            _ => None,
        }
    }

    /// Each statement that `is_chosen` is followed by a test of what it needs to get to its end.
    fn block(&mut self, block: &Node, is_chosen: &dyn Fn(&Node) -> bool) -> Node {
        let mut parts = Vec::new();
        for (index, part) in block.parts.iter().enumerate() {
            parts.extend(self.flag_declarations.remove(&part.id).unwrap_or_default());
            let written = self
                .written
                .get(&part.id)
                .cloned()
                .filter(|written| index + 1 < block.parts.len() && is_chosen(written));
            // A `let` may hide a variable that its premise reads.
            let is_after = matches!(part.kind, Kind::Statement(_))
                && written.as_ref().is_some_and(|own| self.body.has_hazard(own));
            let timing = if is_after { Timing::After } else { Timing::Before };
            let needed = written.map_or(Possible::Always, |written| {
                ConditionReader { timing, ..self.reader(&written, Prefix::Early) }.completing_late(&written)
            });
            parts.extend(is_after.then(|| part.clone()));
            let premise = self.named(needed, part, &mut parts);
            parts.extend((!is_after).then(|| part.clone()));
            parts.extend(premise.map(|premise| self.test(premise, part)));
        }
        self.build.reblock(block, parts)
    }

    fn branch(&mut self, expr: &Node) -> Option<Node> {
        if self.body.has_hazard(expr.head()) && !form::has_test(expr.head()) {
            let arms = expr.parts[1..]
                .iter()
                .zip([true, false])
                .map(|(arm, outcome)| self.within_arm(expr.head(), outcome, arm));
            return Some(rebuilt(expr, std::iter::once(expr.head().clone()).chain(arms).collect()));
        }
        let mut before = Vec::new();
        let Premises { of_true, of_false } = self.premises(expr.head(), &mut before);
        of_true.or(of_false.filter(|_| expr.otherwise().is_some()))?;
        let mut parts = vec![expr.head().clone(), self.resting_on(of_true, expr.then())];
        parts.extend(expr.otherwise().map(|otherwise| self.resting_on(of_false, otherwise)));
        Some(self.preceded(before, rebuilt(expr, parts)))
    }

    /// `arm`, which begins by evaluating its own premise.
    fn within_arm(&mut self, condition: &Node, outcome: bool, arm: &Node) -> Node {
        let needed = ConditionReader { timing: Timing::After, ..self.reader(condition, Prefix::Early) }
            .needed(condition, outcome);
        let mut before = Vec::new();
        let Some(premise) = self.named(needed, arm, &mut before) else { return arm.clone() };
        let tested = self.resting_on(Some(premise), arm);
        self.preceded(before, tested)
    }

    fn arms(&mut self, choice: &Node) -> Option<Node> {
        let (mut before, mut parts) = (Vec::new(), vec![choice.head().clone()]);
        for (index, arm) in choice.arms().iter().enumerate() {
            let mut arm_parts = Vec::new();
            if let Some(guard) = arm.guard() {
                let calls =
                    guard.any(&|part| matches!(part.kind, Kind::Call | Kind::Method(..))) && !form::has_test(guard);
                let needed =
                    if calls { self.reader(choice, Prefix::Early).trying(choice, index) } else { Possible::Always };
                let premise = self.named(needed, arm, &mut before);
                arm_parts.push(self.resting_on(premise, guard));
            }
            let needed = self.reader(choice, Prefix::Early).entering(choice, index);
            let premise = self.named(needed, arm, &mut before);
            arm_parts.push(self.resting_on(premise, arm.body()));
            parts.push(rebuilt(arm, arm_parts));
        }
        (!before.is_empty()).then(|| self.preceded(before, rebuilt(choice, parts)))
    }

    /// The closure of `call` gets only the items that a `filter` before it has let through.
    fn filtered(&mut self, call: &Node) -> Option<Node> {
        let (function, mut source) = (call.arguments().last()?, call.receiver().unwrapped());
        let Kind::Closure(closure) = &function.kind else { return None };
        let is_adapter = |step: &Node| {
            step.method_name().is_some() && matches!(self.body.types.get(step), Ty::Iter(_)) && !step.is_method("chain")
        };
        while is_adapter(source) && !source.is_method("filter") && !source.is_method("take_while") {
            source = source.receiver().unwrapped();
        }
        let test = is_adapter(source).then(|| source.arguments().first())?;
        let test = test.filter(|test| matches!(test.kind, Kind::Closure(_)))?.body();
        let is_stds = self.body.subject.plain.namesakes(&call.method_name()?.to_string()).is_empty()
            && !closure.params.is_empty();
        // A `return` gives the test another way to be true.
        let returns = |part: &Expr| matches!(part.kind, Kind::Jump(_) | Kind::Macro(Macro::Unknown));
        if !is_stds || test.any(&returns) {
            return None;
        }
        let (needed, mut before) = (self.reader(call, Prefix::Late).needed(test, true), Vec::new());
        let premise = self.named(needed, call, &mut before)?;
        if closure.params.iter().any(|param| self.build.would_capture(param, &before[0])) {
            return None;
        }
        let body = self.resting_on(Some(premise), function.body());
        let function = rebuilt(function, vec![self.preceded(before, body)]);
        Some(rebuilt(call, call.parts[..call.parts.len() - 1].iter().cloned().chain([function]).collect()))
    }

    /// Keeps the premises of a late variable beside it. The `let` itself stays as it is.
    fn flag(&mut self, declaration: &Node, id: VarId) -> Option<Node> {
        let (body, value, mut before) = (self.body, declaration.value()?, Vec::new());
        matches!(body.types.variable(id).class(), Class::Bool | Class::Option | Class::Result).then_some(())?;
        let changes = body.survey.local(id).mentions.iter().filter(|mention| mention.is_change).count();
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
        self.flag_declarations.insert(declaration.id, before);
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

    fn reader<'r>(&'r mut self, scope: &'r Node, prefix: Prefix) -> ConditionReader<'r, 'w> {
        ConditionReader {
            body: self.body,
            stages: self.stages,
            build: &mut self.build,
            flags: &self.flags,
            scope,
            prefix,
            timing: Timing::Before,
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
