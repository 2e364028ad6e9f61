//! The rules for branches, loops, closures and jumps.

use super::{Destination, Enclosure, Limit, Rules};
use crate::infer::solver::Fact::{self, Always, Continued, Control, Late, Left, Needed, Skipped, Work};
use crate::infer::survey::Usage;
use crate::infer::Round;
use crate::stdlib::functions;
use crate::syntax::form;
use crate::syntax::tree::{Header, Jump, Kind, Node, Pattern, TargetId};
use syn::BinOp;

/// A loop with a constant bound above this is not worth an entry in the boundary for each iteration.
const LONGEST_CONSTANT_LOOP: u128 = 256;

impl Rules<'_> {
    /// Walks code that stage 2 runs never, or many times, if `fact` holds.
    pub(super) fn controlled(&mut self, fact: Fact, control: &Node, walk: impl FnOnce(&mut Self)) {
        let around = self.scopes.last().map(|scope| scope.speculated);
        let speculated = self.stages.solver.any(around.into_iter().chain([fact]));
        self.scopes.push(Enclosure { fact, control: Some(control.clone()), speculated });
        let (undecided, returned) = (std::mem::replace(&mut self.undecided, fact), self.returned);
        walk(self);
        self.undecided =
            if self.returned == returned { undecided } else { self.stages.solver.any([undecided, self.returned]) };
        self.scopes.pop();
    }

    pub(super) fn arm(&mut self, branch: &Node, index: usize, walk: impl FnOnce(&mut Self)) {
        self.arms.push((branch.id, index));
        self.controlled(Control(branch.id), branch, walk);
        self.arms.pop();
    }

    pub(super) fn decide(&mut self, branch: &Node) {
        let point = self.point(branch);
        self.stages.decisions.push(point);
        self.imply(Control(branch.id), Late(branch.id));
    }

    /// Walks the inside of something that jumps go to. A stage-2 jump there makes all of it stage-2 control.
    fn target(&mut self, id: TargetId, expr: &Node, walk: impl FnOnce(&mut Self)) {
        let fact = self.stages.solver.any([Control(expr.id), Skipped(id)]);
        self.controlled(fact, expr, |rules| {
            if let Some(speculated) = rules.scopes.last().map(|scope| scope.speculated) {
                rules.imply(Left(id), speculated);
            }
            rules.targets.push(Destination { id, expr: expr.clone(), depth: rules.scopes.len() });
            walk(rules);
            rules.targets.pop();
        });
    }

    /// `part` is one of the places that the value of `whole` comes from.
    pub(super) fn gives(&mut self, whole: &Node, part: &Node) {
        self.flows(part, whole);
        self.expr(part);
    }

    fn flows(&mut self, part: &Node, whole: &Node) {
        if self.body.survey.about(part).usage != Usage::Discarded && !self.body.types.diverges(part) {
            self.imply(Late(part.id), Late(whole.id));
            self.imply(Late(whole.id), Needed(part.id));
        }
    }

    pub(super) fn block(&mut self, expr: &Node, target: Option<TargetId>) {
        if matches!(&expr.kind, Kind::Block(block) if block.unsafety.is_some()) && self.quote.is_none() {
            // It may read or write a `static mut`.
            self.quote = Some(expr.clone());
            self.expr(expr);
            self.quote = None;
            return;
        }
        let walk = |rules: &mut Self| {
            let (statements, tail) = expr.statements();
            statements.iter().for_each(|statement| rules.expr(statement));
            tail.into_iter().for_each(|tail| rules.gives(expr, tail));
        };
        match target {
            Some(target) => self.target(target, expr, walk),
            None => walk(self),
        }
    }

    /// `condition` is tested by `branch`.
    fn condition(&mut self, branch: &Node, condition: &Node) {
        let control = Control(branch.id);
        self.imply(Late(condition.id), control);
        self.imply(control, Needed(condition.id));
        self.within(control, |rules| rules.expr(condition));
        let mut variables = Vec::new();
        super::operations::compared(condition, &mut variables);
        for id in variables {
            let compared = self.stages.solver.any(self.compared.get(&id).copied().into_iter().chain([control]));
            self.compared.insert(id, compared);
        }
    }

    pub(super) fn if_chain(&mut self, expr: &Node) {
        self.decide(expr);
        self.condition(expr, expr.head());
        for (index, part) in expr.parts.iter().enumerate().skip(1) {
            self.arm(expr, index, |rules| match expr.is_if_arm(index) {
                true => rules.gives(expr, part),
                false => rules.condition(expr, part),
            });
        }
    }

    pub(super) fn lazy(&mut self, expr: &Node) {
        self.decide(expr);
        self.condition(expr, expr.left());
        self.imply(Late(expr.right().id), Late(expr.id));
        self.imply(Late(expr.id), Needed(expr.right().id));
        if form::has_test(expr) {
            self.imply(Late(expr.id), Control(expr.id));
        }
        self.arm(expr, 1, |rules| rules.expr(expr.right()));
    }

    pub(super) fn match_arms(&mut self, expr: &Node) {
        let (control, scrutinee) = (Control(expr.id), expr.head());
        self.decide(expr);
        self.condition(expr, scrutinee);
        for (index, arm) in expr.parts.iter().enumerate().skip(1) {
            let (Kind::Arm(pattern, _), Some((value, guard))) = (&arm.kind, arm.parts.split_last()) else { continue };
            self.imply(Work(value.id), Work(arm.id));
            self.imply(Fact::Stops(value.id), Fact::Stops(arm.id));
            self.arm(expr, index, |rules| {
                if rules.body.round == Round::Draft
                    && guard.is_empty()
                    && rules.body.can_match_again(scrutinee, pattern)
                    && !matches!(rules.body.open_result(expr), Some(None))
                {
                    for (_, id) in &pattern.variables {
                        rules.depths.insert(*id, rules.scopes.len());
                        rules.imply(control, Fact::Variable(*id));
                    }
                } else {
                    rules.bind(pattern, control, scrutinee);
                }
                for guard in guard {
                    let jumps = !rules.body.survey.about(guard).exits.is_empty();
                    rules.because(
                        if jumps { Always } else { Work(guard.id) },
                        control,
                        "stage 2 has a part in the guard {}",
                        guard,
                    );
                    if rules.body.subject.is_careful() && rules.body.has_hazard(guard) {
                        let doubted = rules.doubted();
                        rules.because(doubted, control, "the guard {} may panic", guard);
                    }
                    rules.condition(expr, guard);
                }
                rules.gives(expr, value);
            });
        }
    }

    pub(super) fn repetition(&mut self, expr: &Node, id: TargetId, header: &Header) {
        let (control, first, body) = (Control(expr.id), expr.head(), expr.body());
        self.decide(expr);
        let ends_by_itself = match header {
            Header::For(_) => !functions::may_be_endless(first),
            // `careful::loops` gives it a limit.
            Header::While | Header::Forever if self.body.subject.is_careful() => {
                self.because(Skipped(id), control, "only stage 2 may know when {} ends", expr);
                true
            }
            Header::While => self.body.survey.about(first).exits.is_empty() && counts_towards_its_end(first, body),
            Header::Forever => false,
        };
        if self.body.endless.contains(&expr.id) {
            self.because(Always, control, "stage 1 cannot tell that {} ends", expr);
        } else if !ends_by_itself {
            self.because(Left(id), control, "only stage 2 may know when {} ends", expr);
        }
        if matches!(header, Header::For(_)) && first.any(&|part| self.changes.contains(&part.id)) {
            self.because(Left(id), control, "stage 2 decides how far {} gets", expr);
        }
        let is_long = matches!(first.kind, Kind::Range(_))
            && first.parts.iter().any(|end| form::integer(end) > Some(LONGEST_CONSTANT_LOOP));
        let has_no_exit = matches!(header, Header::Forever)
            && self.body.survey.about(body).exits.is_empty()
            && !body.any(&|part| self.body.subject.is_failure(part));
        if is_long || has_no_exit {
            self.because(Work(body.id), control, "{} is too long to lay out", expr);
        }
        if let Header::For(_) = header {
            if let Some(effect) = self.body.subject.is_careful().then(|| self.body.effect(expr)).flatten() {
                self.because(Always, control, effect, expr);
            }
            self.condition(expr, first);
        }
        self.arms.push((expr.id, expr.parts.len() - 1));
        self.target(id, expr, |rules| {
            match header {
                Header::For(pattern) => rules.bind(pattern, control, first),
                Header::While => rules.condition(expr, first),
                Header::Forever => {}
            }
            rules.expr(body);
        });
        self.arms.pop();
    }

    /// A closure is at stage 2 whole, or not at all.
    pub(super) fn closure(&mut self, expr: &Node, id: TargetId, params: &[Pattern]) {
        let (late, body) = (Late(expr.id), expr.body());
        self.imply(Work(body.id), late);
        self.imply(late, Control(expr.id));
        self.imply(late, Needed(body.id));
        if self.body.subject.is_careful() {
            let doubted = self.doubted();
            self.stages.doubted_closures.insert(expr.id, doubted);
        }
        let outside = self.closure.replace(late);
        self.target(id, expr, |rules| {
            params.iter().for_each(|param| rules.bind(param, late, expr));
            rules.expr(body);
        });
        self.closure = outside;
    }

    /// A jump is at stage 2 if it leaves stage-2 code. Returns its target, unless that is the function.
    pub(super) fn leave(&mut self, expr: &Node, jump: Jump) -> Option<Node> {
        let (late, id) = (Late(expr.id), jump.target());
        let at = self.targets.iter().rposition(|target| target.id == id)?;
        for depth in self.targets[at].depth..self.scopes.len() {
            self.because(self.scopes[depth].fact, late, "stage 2 decides on {}", expr);
        }
        for crossed in at..self.targets.len() {
            self.imply(late, Left(self.targets[crossed].id));
        }
        if id == TargetId::FUNCTION {
            self.returned = self.stages.solver.any([self.returned, late]);
            self.undecided = self.stages.solver.any([self.undecided, late]);
            return None;
        }
        let target = self.targets[at].expr.clone();
        self.imply(Control(target.id), late);
        self.imply(late, Skipped(id));
        match jump {
            Jump::Break(_) => self.imply(Continued(id), late),
            Jump::Continue(_) => self.imply(late, Continued(id)),
        }
        Some(target)
    }

    pub(super) fn jump(&mut self, expr: &Node, jump: Jump) {
        let late = Late(expr.id);
        if let Some(value) = expr.value() {
            self.imply(late, Needed(value.id));
            if jump.target() == TargetId::FUNCTION {
                self.result(value);
                if self.body.subject.function.signature.output.has_early_value() {
                    self.stages.limits.push((late, value.clone(), Limit::EarlyResult));
                }
            }
            self.within(late, |rules| rules.expr(value));
        }
        if let (Some(target), Some(value)) = (self.leave(expr, jump), expr.value()) {
            self.imply(late, Late(target.id));
            self.imply(Late(value.id), Late(target.id));
            self.imply(Late(target.id), Needed(value.id));
        }
    }

    /// A `?` that does not fail stage 1. Those that stage 1 can decide have become `match`es by now.
    pub(super) fn question_mark(&mut self, expr: &Node, id: TargetId) {
        self.operand(expr, expr.operand());
        let output = &self.body.subject.function.signature.output;
        if id == TargetId::FUNCTION && output.value.is_late() {
            self.because(Always, Late(expr.id), "{} ends stage 2", expr);
        } else if id == TargetId::FUNCTION && output.has_early_value() {
            self.stages.limits.push((Late(expr.id), expr.clone(), Limit::EarlyResult));
        }
        self.leave(expr, Jump::Break(id));
    }

    /// A `?` or an `Err` that fails all of stage 1.
    pub(super) fn failure(&mut self, expr: &Node) {
        self.expr(expr.operand());
        self.stages.limits.push((Late(expr.operand().id), expr.operand().clone(), Limit::Failure));
        if matches!(expr.kind, Kind::Fail) {
            self.stages.limits.push((self.undecided, expr.operand().clone(), Limit::Failure));
        } else {
            let point = self.point(expr);
            self.stages.decisions.push(point);
        }
    }
}

/// Whether `while condition { body }` looks as if it ends even when no jump cuts it short.
fn counts_towards_its_end(condition: &Node, body: &Node) -> bool {
    let tested = condition.variables();
    let is_reset = |part: &crate::syntax::tree::Expr| {
        matches!(part.kind, Kind::Assign) && part.left().as_variable().is_some_and(|id| tested.contains(&id))
    };
    match &condition.unwrapped().kind {
        Kind::Test(_) => true,
        Kind::Unary(_) => condition.unwrapped().operand().is_method("is_empty"),
        Kind::Binary(BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_)) => !body.any(&is_reset),
        Kind::Binary(BinOp::And(_)) => {
            condition.unwrapped().parts.iter().any(|part| counts_towards_its_end(part, body))
        }
        _ => false,
    }
}
