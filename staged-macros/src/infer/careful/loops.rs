//! Keeps a stage-1 loop from running for longer than the plain one, or from filling the memory with its entries.
//!
//! A loop stays as it is if it evidently ends soon. Any other gets a limit, past which stage 2 runs a copy of it. Where
//! that copy would take more to stage 2 than the loop, the loop goes there itself.

use crate::desugar::limits::LimitedLoop;
use crate::infer::rules::{Point, Stages};
use crate::infer::solver::Fact::{Control, Late, Left, Variable, Work};
use crate::infer::Analysis;
use crate::items::ty::{Class, Ty};
use crate::items::Answer;
use crate::stdlib::methods::Habit;
use crate::syntax::builder::{bottom_up, Builder};
use crate::syntax::form;
use crate::syntax::tree::{Expr, Header, Jump, Kind, Node, Range, TargetId, Tree, VarId};
use crate::util::ids::IdSet;
use syn::BinOp;

/// The most iterations of a loop with stage-2 code, as a power of two. Loops inside one another share them.
const LAID_OUT_BITS: usize = 16;
/// The most iterations of any other loop.
const LONGEST_SPECULATED_LOOP: usize = 1 << 24;
/// How many `let`s a loop's source is followed back through.
const DEEPEST_ORIGIN: usize = 8;

/// What the form of a loop shows of its end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Length {
    /// No longer than something that is in memory.
    Bounded,
    /// It counts towards a number, which may be huge.
    Counted,
    Unknown,
}

pub fn bound_loops(body: &mut Analysis, mut stages: Stages, tree: &mut Tree) -> Stages {
    let mut seen = IdSet::new();
    loop {
        let judge = LoopJudge { body, stages: &stages };
        let Some(point) = stages.decisions.iter().find(|point| seen.insert(point.expr.id) && judge.needs_limit(point))
        else {
            return stages;
        };
        let (id, must_end, original) = (point.expr.id, judge.must_end(point), tree.body.clone());
        let early_variables: Vec<VarId> =
            body.survey.locals.keys().iter().filter(|id| !stages.holds(Variable(*id))).collect();
        let keeps_limits = |new: &Stages| new.broken_limits() <= stages.broken_limits();
        if let Some(limited) = judge.with_limit(point, tree) {
            tree.body = limited;
            body.resurvey(tree);
            let new = Stages::of(body, tree);
            let stays_early =
                |point: &Point| stages.holds(Control(point.expr.id)) || !new.holds(Control(point.expr.id));
            let is_harmless = early_variables.iter().all(|id| !new.holds(Variable(*id)))
                && stages.decisions.iter().chain(&stages.calls).all(stays_early);
            if is_harmless && keeps_limits(&new) {
                stages = new;
                continue;
            }
            tree.body = original;
            body.resurvey(tree);
        }
        if must_end {
            body.endless.insert(id);
            let new = Stages::of(body, tree);
            if keeps_limits(&new) {
                stages = new;
            } else {
                body.endless.remove(&id);
            }
        }
    }
}

struct LoopJudge<'j> {
    body: &'j Analysis<'j>,
    stages: &'j Stages,
}

impl LoopJudge<'_> {
    /// Whether the plain function may skip the loop or leave it early, where stage 1 goes on.
    fn is_speculated(&self, point: &Point) -> bool {
        self.stages.holds(point.doubted) || point.expr.kind.own_target().is_some_and(|own| self.stages.holds(Left(own)))
    }

    fn needs_limit(&self, point: &Point) -> bool {
        let repeated = &point.expr;
        matches!(repeated.kind, Kind::Loop(..))
            && !self.stages.holds(Control(repeated.id))
            && match self.length(repeated) {
                Length::Bounded => false,
                Length::Counted => self.stages.holds(Work(repeated.id)) || self.stages.holds(point.speculated),
                Length::Unknown => self.is_speculated(point),
            }
    }

    /// Whether the loop is better at stage 2 than without a limit. `owned` has nothing there to run it on.
    fn must_end(&self, point: &Point) -> bool {
        let is_owned = self.body.subject.function.options.owned.is_some();
        let fills_memory = !is_owned && self.stages.holds(Work(point.expr.id));
        self.is_speculated(point) && (fills_memory || self.length(&point.expr) == Length::Unknown)
    }

    fn length(&self, repeated: &Node) -> Length {
        match &repeated.kind {
            Kind::Loop(_, Header::For(_)) => self.source_length(repeated.head(), DEEPEST_ORIGIN),
            Kind::Loop(target, Header::While) => self.condition_length(repeated.head(), repeated, *target),
            _ => Length::Unknown,
        }
    }

    fn source_length(&self, source: &Node, depth: usize) -> Length {
        let (ty, inner) = (self.body.types.get(source), |part: &Node| self.source_length(part, depth));
        let is_iterator = |ty: &Ty| matches!(ty, Ty::Iter(_)) || ty.class() == Class::Range;
        match &source.kind {
            _ if is_container(&ty) => Length::Bounded,
            Kind::Paren => inner(source.operand()),
            Kind::Range(Range::Partial) => Length::Unknown,
            Kind::Range(_) if self.is_small(source.right(), depth) && self.is_natural(source.left()) => Length::Bounded,
            Kind::Method(name, _)
                if !self.body.subject.plain.has_crate_method(&self.body.types.get(source.receiver()), name) =>
            {
                let receiver = self.body.types.get(source.receiver());
                let makes_more =
                    |argument: &Node| argument.any(&|part| matches!(part.kind, Kind::Range(_) | Kind::Call));
                match name.to_string().as_str() {
                    "zip" => source.parts.iter().map(inner).min().unwrap_or(Length::Unknown),
                    "chain" => source.parts.iter().map(inner).max().unwrap_or(Length::Unknown),
                    "take" => inner(source.receiver()).min(Length::Counted),
                    "flat_map" if source.arguments().iter().any(makes_more) => Length::Unknown,
                    _ if Habit::Endless.of(name) => Length::Unknown,
                    _ if is_iterator(&receiver) || is_container(&receiver) => inner(source.receiver()),
                    "iter" | "values" | "keys" | "chars" | "bytes" => Length::Bounded,
                    _ if receiver.is_vague()
                        && source.receiver().method_name().is_some()
                        && Habit::KeepingLength.of(name) =>
                    {
                        inner(source.receiver())
                    }
                    _ => Length::Unknown,
                }
            }
            Kind::Variable(id) if is_iterator(&ty) => match (self.origin(*id), depth.checked_sub(1)) {
                (Some(origin), Some(depth)) => self.source_length(origin, depth),
                _ => Length::Unknown,
            },
            _ if ty.class() == Class::Range => Length::Counted,
            _ => Length::Unknown,
        }
    }

    fn is_natural(&self, number: &Node) -> bool {
        form::integer(number).is_some()
            || matches!(self.body.types.get(number), Ty::Named(named) if named.name.to_string().starts_with('u'))
    }

    /// The value of a variable that a `let` binds once and for all.
    fn origin(&self, id: VarId) -> Option<&Node> {
        let local = &self.body.survey.locals[&id];
        let is_plain = matches!(&local.binder.as_ref()?.kind, Kind::Let(pattern, _) if pattern.as_variable().is_some());
        let is_assigned =
            self.body.code.any(&|part| matches!(part.kind, Kind::Assign) && part.left().as_variable() == Some(id));
        local.origin.as_ref().filter(|_| is_plain && !is_assigned)
    }

    /// Whether a number is no larger than a length, give or take a literal.
    fn is_small(&self, number: &Node, depth: usize) -> bool {
        match &number.kind {
            Kind::Literal(_) => form::integer(number).is_some_and(|count| count <= 1 << LAID_OUT_BITS),
            Kind::Paren | Kind::Cast(_) => self.is_small(number.operand(), depth),
            Kind::Method(name, _) if name == "min" => number.parts.iter().any(|part| self.is_small(part, depth)),
            Kind::Method(name, _) => name == "len" && is_container(&self.body.types.get(number.receiver())),
            Kind::Binary(BinOp::Add(_)) => number.parts.iter().all(|part| self.is_small(part, depth)),
            Kind::Binary(BinOp::Div(_)) => self.is_small(number.left(), depth),
            Kind::Variable(id) if !self.body.changes(&self.body.code, *id) => {
                depth > 0 && self.origin(*id).is_some_and(|origin| self.is_small(origin, depth - 1))
            }
            _ => false,
        }
    }

    fn condition_length(&self, condition: &Node, repeated: &Node, target: TargetId) -> Length {
        let condition = condition.unwrapped();
        let (low, high) = match &condition.kind {
            Kind::Binary(BinOp::And(_)) => {
                let lengths = condition.parts.iter().map(|part| self.condition_length(part, repeated, target));
                return lengths.min().unwrap_or(Length::Unknown);
            }
            Kind::Test(_) => return self.drained_length(condition.head(), repeated),
            Kind::Binary(BinOp::Lt(_) | BinOp::Le(_)) => (condition.left(), condition.right()),
            Kind::Binary(BinOp::Gt(_) | BinOp::Ge(_)) => (condition.right(), condition.left()),
            _ => return Length::Unknown,
        };
        let is_fixed = |side: &Node| side.variables().into_iter().all(|id| !self.body.changes(repeated, id));
        let moves = |side: &Node, is_step: &dyn Fn(&BinOp) -> bool| {
            let Some(id) =
                side.as_variable().filter(|id| !matches!(self.body.types.variable(*id).class(), Class::Float))
            else {
                return false;
            };
            let steps = |part: &Expr| {
                matches!(&part.kind, Kind::Binary(op) if is_step(op))
                    && part.left().as_variable() == Some(id)
                    && form::integer(part.right()) > Some(0)
            };
            let (mut changes, mut found) = (0, 0);
            repeated.visit(&mut |part| {
                changes += usize::from(
                    matches!(part.kind, Kind::Variable(own) if own == id) && self.body.survey.is_change(part),
                );
                found += usize::from(steps(part));
            });
            changes == found && self.always_does(repeated.body(), &steps, target)
        };
        if moves(low, &|op| matches!(op, BinOp::AddAssign(_))) && is_fixed(high) {
            if self.is_small(high, DEEPEST_ORIGIN) {
                Length::Bounded
            } else {
                Length::Counted
            }
        } else if moves(high, &|op| matches!(op, BinOp::SubAssign(_))) && is_fixed(low) {
            Length::Counted
        } else {
            Length::Unknown
        }
    }

    /// Of `while let Some(…) = items.next()` or `stack.pop()`, where nothing puts anything back.
    fn drained_length(&self, step: &Node, repeated: &Node) -> Length {
        let takes = |part: &Expr| {
            ["next", "next_if", "next_if_eq", "peek", "pop", "pop_front"].iter().any(|name| part.is_method(name))
        };
        let Some(id) = (takes(step) && !step.is_method("peek")).then(|| step.receiver().as_variable()).flatten() else {
            return Length::Unknown;
        };
        let (mut changes, mut taken) = (0, 0);
        repeated.visit(&mut |part| {
            changes +=
                usize::from(matches!(part.kind, Kind::Variable(own) if own == id) && self.body.survey.is_change(part));
            taken += usize::from(takes(part) && part.receiver().as_variable() == Some(id));
        });
        let only_advances = matches!(self.body.types.variable(id), Ty::Iter(_)) && self.origin(id).is_some();
        if changes <= taken || only_advances {
            self.source_length(step.receiver(), DEEPEST_ORIGIN)
        } else {
            Length::Unknown
        }
    }

    /// Whether each path through `code` that leads to another iteration takes a step.
    fn always_does(&self, code: &Node, steps: &dyn Fn(&Expr) -> bool, target: TargetId) -> bool {
        let continues =
            |part: &Node| part.any(&|inner| matches!(inner.kind, Kind::Jump(jump) if jump == Jump::Continue(target)));
        match &code.kind {
            _ if steps(code) => true,
            Kind::Jump(_) | Kind::Fail | Kind::Macro(_) => self.body.types.diverges(code) && !continues(code),
            Kind::Block(block) if block.target.is_none() => {
                let first = code.parts.iter().position(|part| self.always_does(part, steps, target));
                first.is_some_and(|first| !code.parts[..first].iter().any(continues))
            }
            Kind::Statement(_) | Kind::Paren | Kind::Arm(..) => self.always_does(code.body(), steps, target),
            Kind::If | Kind::Match if !form::is_unit(code) || code.otherwise().is_some() => {
                let mut arms = code.parts.iter().enumerate().filter(|(index, _)| code.gives_value(*index));
                !continues(code.head()) && arms.all(|(_, arm)| self.always_does(arm, steps, target))
            }
            _ => false,
        }
    }

    /// Whether stage 1 could ever end the loop by itself.
    fn has_early_end(&self, repeated: &Node) -> bool {
        let mut inner = IdSet::new();
        repeated.body().visit(&mut |part| inner.extend(part.kind.own_target()));
        let ends = |part: &Expr| match part.kind {
            Kind::Jump(Jump::Break(to)) => !inner.contains(&to) && !self.stages.holds(Late(part.id)),
            _ => false,
        };
        match &repeated.kind {
            Kind::Loop(_, Header::For(_)) => self.body.can_repeat(repeated.head()),
            Kind::Loop(_, Header::While)
                if repeated.head().variables().into_iter().any(|id| self.body.changes(repeated, id)) =>
            {
                true
            }
            _ => repeated.body().any(&ends) && !form::has_valued_break_to(repeated),
        }
    }

    /// The whole body, with a limit on this loop, if stage 2 can have all that its copy would need.
    fn with_limit(&self, point: &Point, tree: &mut Tree) -> Option<Node> {
        let (body, repeated) = (self.body, &point.expr);
        if body.subject.function.options.owned.is_some() || !self.has_early_end(repeated) {
            return None;
        }
        let is_loop = |part: &Node| {
            part.id == repeated.id
                || matches!(part.kind, Kind::Statement(ref attrs) if attrs.is_empty())
                    && part.operand().id == repeated.id
        };
        let (mut build, mut is_limited) = (body.subject.function.builder(&mut tree.symbols), false);
        let whole = bottom_up(&tree.body, &mut |block| {
            let at = block.parts.iter().position(is_loop).filter(|_| matches!(block.kind, Kind::Block(_)));
            let limited = at.and_then(|at| self.limited_block(&mut build, &block, at, point));
            is_limited |= limited.is_some();
            limited.unwrap_or(block)
        });
        is_limited.then_some(whole)
    }

    fn limited_block(&self, build: &mut Builder, block: &Node, at: usize, point: &Point) -> Option<Node> {
        let (body, repeated) = (self.body, &point.expr);
        let (start, end) = (body.survey.start(repeated), body.survey.about(repeated).extent.end);
        let outer_variables = |code: &[Node]| -> IdSet<VarId> {
            let is_early_outer =
                |id: &VarId| body.survey.locals[id].declared_at < start && !self.stages.holds(Variable(*id));
            code.iter().flat_map(|part| part.variables()).filter(is_early_outer).collect()
        };
        let is_used_from = |id: VarId, position: usize| {
            let mentions = body.survey.locals[&id].mentions.iter();
            let is_around =
                |outer: &Node| body.survey.start(outer) < start && end <= body.survey.about(outer).extent.end;
            mentions
                .into_iter()
                .any(|mention| body.survey.start(&mention.expr) >= position || mention.repeats.iter().any(is_around))
        };
        let needs_rest =
            outer_variables(&block.parts[at..=at]).iter().any(|id| body.changes(repeated, id) && is_used_from(id, end));
        let copied = if needs_rest { &block.parts[at..] } else { &block.parts[at..=at] };
        let used = outer_variables(copied);
        let changed: Vec<VarId> = used.iter().filter(|id| copied.iter().any(|part| body.changes(part, *id))).collect();
        let can_cross = |id: VarId| {
            body.subject.plain.is_clone(&body.types.variable(id)) == Answer::Yes
                && !body.survey.locals[&id].is_exclusive
        };
        let copy_end = body.survey.about(copied.last()?).extent.end;
        let is_lost = |id: &VarId| is_used_from(*id, copy_end) || body.names.get(id).is_some_and(|name| name == "self");
        if !used.iter().all(can_cross)
            || changed.iter().any(is_lost)
            || copied.iter().any(|part| matches!(part.kind, Kind::Item(_)))
        {
            return None;
        }
        let limit = if self.stages.holds(Work(repeated.id)) {
            1 << (LAID_OUT_BITS / self.nesting(point))
        } else {
            LONGEST_SPECULATED_LOOP
        };
        let (before, last) = LimitedLoop { repeated, rest: &copied[1..], changed, limit }.write(build)?;
        let after = &block.parts[at + copied.len()..];
        let last = if after.is_empty() { last } else { build.statement(last) };
        let parts = block.parts[..at].iter().cloned().chain(before).chain([last]).chain(after.iter().cloned());
        Some(build.reblock(block, parts.collect()))
    }

    /// How deep the nest of stage-1 loops with no evident bound is that this one is a part of.
    fn nesting(&self, point: &Point) -> usize {
        let is_open = |other: &&Point| {
            matches!(other.expr.kind, Kind::Loop(..))
                && !self.stages.holds(Control(other.expr.id))
                && self.length(&other.expr) != Length::Bounded
        };
        let open: Vec<&Point> = self.stages.decisions.iter().filter(is_open).collect();
        let is_inside = |inner: &Point, outer: &Point| {
            inner.expr.id == outer.expr.id || inner.arms.iter().any(|(id, _)| *id == outer.expr.id)
        };
        let depths = open
            .iter()
            .filter(|inner| is_inside(inner, point))
            .map(|inner| open.iter().filter(|outer| is_inside(inner, outer)).count());
        depths.max().unwrap_or(1)
    }
}

fn is_container(ty: &Ty) -> bool {
    let data = ty.referent();
    let is_sequence = data.element().is_some() && !matches!(data, Ty::Iter(_)) && data.class() != Class::Range;
    is_sequence || matches!(data.class(), Class::Map | Class::Set | Class::Option | Class::Str | Class::String)
}
