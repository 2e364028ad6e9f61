//! `return`, `break`, `continue` and `?`, at either stage.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{self, Form, Outcome, Role, Term, Yields};
use crate::desugar::control;
use crate::items::ty::{Class, Output, Ty};
use crate::stdlib::methods::Habit;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Header, Jump, Kind, Node, Stage, TargetId, VarId};
use quote::quote;

/// How a function, a closure or an inlined closure body ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// A stage-1 `?` fails all of stage 1.
    Fallible,
    /// A stage-1 `?` is a `return` like any other.
    Plain,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TargetKind {
    /// A function or a staged closure.
    Frame(Ending),
    /// A closure with no stage-2 part.
    GroundFrame,
    Loop {
        /// Whether it is a `for`, which ends even if no jump is taken.
        is_bounded: bool,
    },
    Block,
    Late,
}

pub(super) struct JumpTarget {
    id: TargetId,
    construct: TargetKind,
    want: Want,
    quotes: usize,
    start: super::shapes::Moment,
    reshapes: usize,
    /// The types of the values that jumps bring.
    values: Vec<Ty>,
    /// The stage-1 jumps inside, wherever they go.
    early_jumps: Vec<(Jump, Node)>,
    late_jumps: Vec<(Jump, Node)>,
}

impl Checker<'_> {
    fn enter(&mut self, id: TargetId, construct: TargetKind, want: Want) {
        self.shapes.now.order += 1;
        let (quotes, start, reshapes) = (self.walk.quotes, self.shapes.now, self.shapes.count());
        let target = JumpTarget {
            id,
            construct,
            want,
            quotes,
            start,
            reshapes,
            values: Vec::new(),
            early_jumps: Vec::new(),
            late_jumps: Vec::new(),
        };
        self.walk.targets.push(target);
    }

    pub(super) fn enter_function(&mut self) {
        self.enter_frame(TargetId::FUNCTION, &self.function.signature.output);
    }

    pub(super) fn enter_frame(&mut self, id: TargetId, output: &Output) {
        let ending = if output.failure.is_some() { Ending::Fallible } else { Ending::Plain };
        self.enter(id, TargetKind::Frame(ending), Want { ty: output.value.clone(), why: Why::Result });
    }

    pub(super) fn enter_ground_frame(&mut self, id: TargetId) {
        self.enter(id, TargetKind::GroundFrame, Want::ANY);
    }

    pub(super) fn enter_loop(&mut self, id: TargetId, header: &Header, want: &Want) {
        self.enter(id, TargetKind::Loop { is_bounded: matches!(header, Header::For(_)) }, want.clone());
    }

    pub(super) fn enter_block(&mut self, id: TargetId, want: &Want) {
        self.walk.holds.shared.clear();
        self.enter(id, TargetKind::Block, want.clone());
    }

    pub(super) fn enter_late(&mut self, id: TargetId, expected: &Ty) {
        self.enter(id, TargetKind::Late, Want::declared(Ty::next(expected.clone())));
    }

    pub(super) fn leave_block(&mut self) -> Vec<Ty> {
        self.walk.holds.shared.clear();
        self.leave_target()
    }

    /// Returns the types that jumps bring. Stage 1 runs on past a stage-2 jump, so it must not go another way or change a shape.
    pub(super) fn leave_target(&mut self) -> Vec<Ty> {
        let Some(target) = self.walk.targets.pop() else { return Vec::new() };
        let is_frame = matches!(target.construct, TargetKind::Frame(_));
        let wants_early = !matches!(target.want.ty, Ty::Open | Ty::Error) && Yields::of(&target.want.ty).early;
        let outer: Vec<TargetId> = self.walk.targets.iter().map(|outer| outer.id).collect();
        for (jump, expr) in target.late_jumps.iter().filter(|_| !is_frame) {
            let skips = |(early, _): &&(Jump, Node)| {
                outer.contains(&early.target())
                    || (*jump == Jump::Continue(target.id) && *early == Jump::Break(target.id))
            };
            let skipped: Vec<&(Jump, Node)> = target.early_jumps.iter().filter(skips).collect();
            let can_wait = |(early, _): &&(Jump, Node)| {
                *early == Jump::Break(TargetId::FUNCTION) && self.function.signature.output.value.is_late()
            };
            if target.construct == (TargetKind::Loop { is_bounded: true })
                && !skipped.is_empty()
                && skipped.iter().all(can_wait)
            {
                for (_, early) in skipped {
                    let replacement = control::return_at_stage_two(&mut self.build(), early, target.id);
                    self.rewrite(early, replacement);
                }
            } else if !skipped.is_empty() {
                let help = "make the code that it skips stage-2 code, jumps included, under a stage-2 `if`; or move the whole loop into `next!(…)`";
                self.error(
                    expr,
                    "stage 2 may take this jump past a stage-1 jump, and then stage 1 has not prepared what comes next",
                    help,
                );
            } else if target.values.iter().any(|value| Yields::of(value).early)
                || (!expr.parts.is_empty() && wants_early)
            {
                let help = "declare the value of the loop or block as `Next<…>`, give it with `next!(…)` in stage-1 code, and read it with `prev!`";
                self.error(expr, "a stage-2 jump cannot give a stage-1 value", help);
            }
        }
        if !target.late_jumps.is_empty() {
            self.walk.closure_uses.is_speculated |= self.walk.closure_uses.is_any;
            self.shapes.refuse_skipped(&mut self.typer, target.id, target.start, target.reshapes);
        }
        target.values
    }

    fn target(&self, id: TargetId) -> Option<usize> {
        self.walk.targets.iter().rposition(|target| target.id == id)
    }

    pub(super) fn early_jump(&mut self, expr: &Node, jump: Jump) -> Checked {
        let Some(at) = self.target(jump.target()) else { return Checked::error() };
        let target = &self.walk.targets[at];
        if target.construct == TargetKind::Late || target.quotes != self.walk.quotes {
            let help = "decide before the `next!`, or make it a stage-2 jump by moving it out of `prev!`, with its condition in `hold!`";
            return self.error(
                expr,
                "this stage-1 jump would leave a `next!`, whose stage-2 code is not all there yet",
                help,
            );
        }
        let (want, construct) = (target.want.clone(), target.construct);
        let value = expr.value().map(|value| self.early(value, &want));
        let ty = value.as_ref().map_or(Ty::UNIT, |value| value.ty.clone());
        if let Jump::Break(_) = jump {
            self.walk.targets[at].values.push(ty.clone());
        }
        self.reach.note_escape();
        if construct == TargetKind::GroundFrame {
            return self.operation(expr, value.into_iter().collect());
        }
        if value.is_none()
            && matches!(jump, Jump::Break(_))
            && want.ty.is_mixed()
            && !want.ty.at_stage_two().is_unit()
            && want.why != Why::Prev
        {
            return self.error(
                expr,
                "this jump gives no value, but one with a stage-2 part is expected",
                "give it `next!(…)` or `hold!(…)`",
            );
        }
        self.walk.targets[at..].iter_mut().for_each(|crossed| crossed.early_jumps.push((jump, expr.clone())));
        let jump = term::JumpTerm {
            jump,
            stage: Stage::One,
            value: value.map(|value| value.term),
            yields: Yields::of(&ty),
            span: expr.span,
        };
        Checked::new(Form::Jump(Box::new(jump)), Ty::Never)
    }

    pub(super) fn late_jump(&mut self, expr: &Node, jump: Jump) -> Checked {
        let Some(at) = self.target(jump.target()) else { return Checked::error() };
        let expected = self.walk.targets[at].want.ty.at_stage_two();
        let value = expr.value().map(|value| self.late(value, &expected));
        let construct = self.walk.targets[at].construct;
        self.note_late_jump(expr, jump, at);
        if !matches!(construct, TargetKind::Loop { .. } | TargetKind::Block) {
            return Checked::new(
                super::late::written(expr, value.into_iter().map(|value| value.term).collect()),
                Ty::Never,
            );
        }
        if let Some(value) = &value {
            self.walk.targets[at].values.push(Ty::next(value.ty.closed()));
        }
        let yields = Yields { early: false, late: value.is_some() };
        let jump =
            term::JumpTerm { jump, stage: Stage::Two, value: value.map(|value| value.term), yields, span: expr.span };
        Checked::new(Form::Jump(Box::new(jump)), Ty::Never)
    }

    fn note_late_jump(&mut self, expr: &Node, jump: Jump, at: usize) {
        let target = &mut self.walk.targets[at];
        let result = &target.want.ty;
        match target.construct {
            TargetKind::Late => {}
            TargetKind::Frame(_)
                if !result.is_late() && !result.is_unit() && !matches!(result, Ty::Open | Ty::Error) =>
            {
                let help = "use an `if` or `match` instead, or make the whole result a `Next`";
                self.error(expr, "stage 2 cannot end here, because the result is not a single `Next`", help);
            }
            _ => target.late_jumps.push((jump, expr.clone())),
        }
    }

    pub(super) fn late_question_mark(&mut self, expr: &Node, id: TargetId) {
        match self.target(id) {
            Some(at) if self.walk.targets[at].construct == TargetKind::Block => {
                self.error(
                    expr,
                    "a stage-2 `?` cannot leave a closure that stage 1 runs as a loop",
                    "write the loop with `for`",
                );
            }
            Some(at) => self.note_late_jump(expr, Jump::Break(id), at),
            None => {}
        }
    }

    pub(super) fn question_mark(&mut self, expr: &Node, id: TargetId, want: &Want) -> Checked {
        let Some(at) = self.target(id) else { return Checked::error() };
        let operand = expr.operand();
        if let Some(replacement) = self.fallible_loop(operand) {
            return self.rewrite(expr, replacement);
        }
        let checked = self.tried(operand, want);
        let target = &self.walk.targets[at];
        let ending = match target.construct {
            TargetKind::Frame(ending) => ending,
            TargetKind::GroundFrame => Ending::Fallible,
            TargetKind::Block if self.learned.fallible_blocks.contains(&id) => Ending::Fallible,
            TargetKind::Block | TargetKind::Loop { .. } | TargetKind::Late => Ending::Plain,
        };
        if checked.ty.is_late() {
            return self.conform(operand, checked, &Want::ground(Why::Operand));
        } else if ending == Ending::Fallible {
            return self.unwrapped(expr, checked, Outcome::Passed);
        } else if target.construct == TargetKind::Late || target.quotes != self.walk.quotes {
            let help = match target.want.ty.argument(0).is_unit() {
                true => "return `Result<Next<()>, E>` and end with `Ok(next!(()))`, so that it fails all of stage 1",
                false if target.want.ty.is_late() => "to fail at stage 2, move the `?` out of the `hold!` or `prev!`; to fail all of stage 1, return `Result<Next<T>, E>` or `Option<Next<T>>`",
                false => "apply `?` before the `next!`, or return `Result<Next<T>, E>` so that it fails all of stage 1",
            };
            return self.error(
                expr,
                "this stage-1 `?` would leave a `next!`, whose stage-2 code is not all there yet",
                help,
            );
        } else if target.want.ty.is_late() {
            let help =
                "return `Result<Next<T>, E>` or `Option<Next<T>>` to fail at stage 1, or move the `?` into `next!(…)`";
            return self.error(
                expr,
                "this `?` runs at stage 1, but the function's result exists only at stage 2",
                help,
            );
        }
        let class = if target.want.ty.class() == Class::Option { Class::Option } else { checked.ty.class() };
        let replacement = control::question_mark(&mut self.build(), expr, id, class);
        self.rewrite(expr, replacement)
    }

    /// Checks the operand of a `?`, whose success should be `want`.
    fn tried(&mut self, operand: &Node, want: &Want) -> Checked {
        let mut call = operand.unwrapped();
        while matches!(&call.kind, Kind::Method(name, _) if Habit::ChangingFailure.of(name)) {
            call = call.receiver().unwrapped();
        }
        self.walk.chains.tried.insert(call.id, want.ty.clone());
        // The arms that a method became must agree, and an unseen call among them must know that it can fail.
        let is_branch = self.learned.rewrites.contains_key(&operand.id)
            && want.ty.is_mixed()
            && self.function.signature.output.failure.is_some();
        let whole =
            if is_branch { Want { ty: self.failure_around(want.ty.clone()), why: Why::Branches } } else { Want::ANY };
        let checked = self.early(operand, &whole);
        self.reach.note_escape();
        checked
    }

    /// The success of `operand`, where stage 1 does not go on after a failure. `expr` is the `?` or `.unwrap()`.
    pub(super) fn unwrapped(&mut self, expr: &Node, operand: Checked, outcome: Outcome) -> Checked {
        let ty = operand.ty.success();
        let Checked { mut term, is_view, .. } = operand;
        let template = super::methods::around_receiver(expr);
        if let Form::Call(call) = &mut term.form {
            if let Outcome::Caught(_) = call.outcome {
                call.outcome = if call.handling.is_some() { Outcome::Converted } else { outcome };
                call.handling = Some(super::methods::compose(&template, call.handling.as_ref()));
                return Checked::new(term, ty);
            }
        }
        let value = hole(0);
        let late = ty.is_mixed().then(|| Template::new(quote!(#value.unwrap())));
        let is_view = is_view && matches!(ty, Ty::Ref(..));
        Checked {
            is_view,
            ..Checked::new(Term::rust(Some(template), late, vec![term], Role::Expression), ty).or_ground(expr)
        }
    }

    /// A result that is neither `Ok(…)` nor `Err(…)` on its face. If it is ground, it can only be a failure.
    pub(super) fn success(&mut self, expr: &Node, want: &Want) -> Checked {
        let operand = expr.operand();
        if let Some(replacement) = self.fallible_loop(operand) {
            return self.rewrite(expr, replacement);
        }
        let wrapper = self
            .function
            .signature
            .output
            .failure
            .clone()
            .map_or(Ty::Open, |wrapper| Ty::Named(wrapper).with_first_argument(want.ty.clone()));
        let checked = self.tried(operand, want);
        self.typer.refine(operand, &wrapper);
        match checked.ty.class() {
            _ if matches!(checked.ty, Ty::Error) => checked,
            Class::Option | Class::Result if checked.ty.is_mixed() || !want.ty.is_mixed() => {
                self.unwrapped(expr, checked, Outcome::Passed)
            }
            _ if !want.ty.is_mixed() && !checked.ty.is_mixed() => self.unwrapped(expr, checked, Outcome::Passed),
            _ if checked.ty.is_mixed() => self.error(
                operand,
                "the function's result can fail, and this value does not say whether it has",
                "wrap it in `Ok(…)` or `Some(…)`",
            ),
            _ => {
                let value = hole(0);
                let failure =
                    Term::rust(Some(Template::new(quote!(return #value))), None, vec![checked.term], Role::Expression);
                Checked::new(Form::Diverge(Box::new(failure)), Ty::Never)
            }
        }
    }

    /// Finds each `let result = f(…);` in `block` that is followed, with no jump between, by `result?`.
    pub(super) fn note_later_failures(&self, block: &Node, statements: &mut [Term]) {
        for index in 0..statements.len() {
            let (Kind::Let(pattern, _), Form::Rust(declaration)) = (&block.parts[index].kind, &statements[index].form)
            else {
                continue;
            };
            let (Some(result), [Term { form: Form::Call(_), .. }]) =
                (pattern.as_variable(), declaration.parts.as_slice())
            else {
                continue;
            };
            let straight = statements[index + 1..].iter().take_while(|statement| statement.exits.is_empty()).count();
            let is_passed_on = block.parts[index + 1..]
                .iter()
                .take(straight + usize::from(index + 1 + straight == statements.len()))
                .any(|later| passes_on(later, result));
            if let Form::Rust(declaration) = &mut statements[index].form {
                if let [Term { form: Form::Call(call), .. }] = declaration.parts.as_mut_slice() {
                    call.fails_later = is_passed_on && self.function.signature.output.failure.is_some();
                }
            }
        }
    }

    pub(super) fn failure(&mut self, expr: &Node) -> Checked {
        let error = self.early(expr.operand(), &Want::ground(Why::Operand));
        self.reach.note_escape();
        self.operation(expr, vec![error])
    }
}

/// Whether `code` starts by applying `?` to the variable `result`.
fn passes_on(code: &Node, result: VarId) -> bool {
    match (&code.kind, code.parts.first()) {
        (Kind::Try(_) | Kind::Success, Some(operand)) if operand.as_variable() == Some(result) => true,
        (Kind::Let(..) | Kind::Statement(_) | Kind::Paren, Some(inside)) => passes_on(inside, result),
        _ => false,
    }
}
