//! Keeps speculated recursion from running away at stage 1.
//!
//! Stage 1 takes both arms of a stage-2 branch, so recursion that the plain function ends by a late test would never
//! end. A recursive call stays staged only if it moves a stage-1 argument towards a stage-1 base case, and is not
//! one of several that each take a single step. Any other runs unsplit, with all its arguments late.

use super::calls::StagedCall;
use super::careful::{self, Course};
use super::rules::{Point, Stages};
use super::solver::Fact::{Always, Control, Late};
use super::solver::Reason;
use super::Analysis;
use crate::items::options::Memo;
use crate::items::ty::Ty;
use crate::items::Function;
use crate::stdlib::functions;
use crate::stdlib::methods::Habit;
use crate::syntax::form;
use crate::syntax::tree::{self, Expr, Header, Kind, Macro, Node, Range, TargetId, VarId};
use crate::util::graph::components;
use crate::util::ids::IdSet;
use quote::ToTokens;
use syn::BinOp;

/// How many `let`s an argument is followed back through.
const DEEPEST: usize = 8;

pub const ENDLESS: &str =
    "no stage-1 base case ends the recursion in {}, so it runs unsplit (`memo` would share its nodes)";
pub const EXPONENTIAL: &str =
    "speculating {} would take exponential time, so it runs unsplit (`memo` would share its nodes)";

pub const UNSHARED: &str = "stage 1 cannot tell that the recursion in {} ends, and cannot share its nodes";

/// How an argument differs from the parameter that it comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// `n - 1`, `&list[1..]`
    StepDown,
    /// `i + 1`
    StepUp,
    /// `n / 2`, a subtree, one side of a partition.
    Part,
}

/// A staged call that leads back to its caller.
pub struct Recursive<'a> {
    pub caller: usize,
    pub callee: usize,
    pub point: &'a Point,
    pub site: &'a StagedCall,
}

/// Makes the calls that would run away unsplit. Returns whether there were any.
pub fn bound(functions: &mut [Option<(Analysis, Stages)>], declared: &[Function]) -> bool {
    let mut calls = Vec::new();
    for (caller, stages) in functions.iter().enumerate().filter_map(|(at, function)| Some((at, &function.as_ref()?.1)))
    {
        for point in stages.calls.iter().filter(|point| !stages.holds(Control(point.expr.id))) {
            let site = &stages.sites[&point.expr.id];
            calls.extend(site.callee.map(|callee| Recursive { caller, callee: callee.0, point, site }));
        }
    }
    let (mut doomed, mut memos): (Vec<(usize, Node, &str)>, _) = (Vec::new(), vec![None; functions.len()]);
    for group in components(functions.len(), &|caller| callees(caller, &calls.iter().collect::<Vec<_>>())) {
        let inside: Vec<&Recursive> =
            calls.iter().filter(|call| group.contains(&call.caller) && group.contains(&call.callee)).collect();
        let is_entered = calls.iter().any(|call| !group.contains(&call.caller) && group.contains(&call.callee));
        match judge(&inside, functions, declared, is_entered) {
            Verdict::Doomed(calls) => doomed.extend(calls),
            Verdict::Shared(memo) => group.iter().for_each(|member| memos[member] = Some(memo.clone())),
        }
    }
    for (function, memo) in functions.iter_mut().zip(memos) {
        function.iter_mut().for_each(|(body, _)| body.memo.clone_from(&memo));
    }
    let found = !doomed.is_empty();
    for (caller, call, reason) in doomed {
        if let Some((_, stages)) = &mut functions[caller] {
            stages.solver.because(Always, Control(call.id), Reason(reason, call));
        }
    }
    found
}

fn callees(caller: usize, calls: &[&Recursive]) -> Vec<usize> {
    calls.iter().filter(|call| call.caller == caller).map(|call| call.callee).collect()
}

enum Verdict {
    /// The calls that must run unsplit, each with its caller and the reason.
    Doomed(Vec<(usize, Node, &'static str)>),
    Shared(Memo),
}

/// `calls` are those within one group of mutually recursive functions.
fn judge(
    calls: &[&Recursive],
    functions: &[Option<(Analysis, Stages)>],
    declared: &[Function],
    is_entered: bool,
) -> Verdict {
    let mut recursive = vec![IdSet::new(); functions.len()];
    calls.iter().for_each(|call| _ = recursive[call.caller].insert(call.point.expr.id));
    let judged = calls.iter().filter_map(|call| {
        let (body, stages) = functions[call.caller].as_ref()?;
        Some((*call, Judge { body, stages, recursive: &recursive[call.caller] }))
    });
    let judged: Vec<(&Recursive, Judge)> = judged.collect();
    let is_memoized = judged.iter().any(|(_, judge)| judge.body.subject.function.options.memo.is_some());
    let links_back = judged.iter().all(|(call, judge)| judge.is_unchanged(call) && judge.is_unguarded(call));
    let unshared = |(call, _): &(&Recursive, Judge)| (call.caller, call.point.expr.clone(), UNSHARED);
    Verdict::Doomed(if is_memoized || links_back {
        Vec::new()
    } else if judged.iter().all(|(_, judge)| judge.body.subject.is_careful()) {
        match careful::judge_group(&judged, declared, is_entered) {
            Course::Shared(memo) => return Verdict::Shared(memo),
            Course::AsWritten => Vec::new(),
            Course::Shrinking if runaways(&judged, functions.len()).is_empty() => Vec::new(),
            Course::Shrinking | Course::Unsplit => judged.iter().map(unshared).collect(),
        }
    } else if judged.iter().any(is_speculated) {
        runaways(&judged, functions.len())
    } else {
        Vec::new()
    })
}

fn is_speculated((call, judge): &(&Recursive, Judge)) -> bool {
    judge.stages.holds(call.point.speculated)
}

/// The calls that get no nearer to a base case, or that cover the same ground as another.
fn runaways(judged: &[(&Recursive, Judge)], functions: usize) -> Vec<(usize, Node, &'static str)> {
    let mut progress = Vec::new();
    for own in judged.chunk_by(|(one, _), (other, _)| one.caller == other.caller) {
        let judge = &own[0].1;
        let cases: Vec<BaseCase> =
            judge.stages.decisions.iter().filter_map(|decision| judge.candidate(decision)).collect();
        progress.extend(own.iter().map(|(call, _)| judge.progress_of(call, &cases)));
    }
    let idle: Vec<&Recursive> = (0..judged.len()).filter(|at| progress[*at].is_none()).map(|at| judged[at].0).collect();
    let mut doomed = Vec::new();
    for cycle in components(functions, &|caller| callees(caller, &idle)) {
        let endless = idle.iter().filter(|call| cycle.contains(&call.caller) && cycle.contains(&call.callee));
        doomed.extend(endless.map(|call| (call.caller, call.point.expr.clone(), ENDLESS)));
    }
    for (at, own @ (call, judge)) in judged.iter().enumerate().filter(|(at, _)| progress[*at].is_some()) {
        let parting = |(rival, _): &(&Recursive, Judge)| {
            judge.parting(call.point, rival.point).filter(|_| rival.caller == call.caller)
        };
        let mut other = 0;
        while let Some(theirs) = judged.get(other) {
            if let Some(branch) = parting(theirs) {
                // The calls in the other arms of one branch are next to each other, so they are skipped together.
                let end = if other < at { at } else { judged.len() };
                other += judged[other..end].partition_point(|rival| parting(rival) == Some(branch)).max(1);
                continue;
            }
            let is_rival = other != at && theirs.0.caller == call.caller && progress[at] == progress[other];
            if is_rival && (is_speculated(own) || is_speculated(theirs)) {
                doomed.push((call.caller, call.point.expr.clone(), EXPONENTIAL));
                break;
            }
            other += 1;
        }
    }
    doomed
}

/// A stage-1 decision with an outcome that makes no recursive call.
struct BaseCase<'p> {
    decision: &'p Point,
    /// Whether that outcome also skips the calls that follow the decision.
    stops_after: bool,
    /// The parameters that it depends on.
    tested: IdSet<VarId>,
    /// Whether it can end a count upwards.
    is_bounded: bool,
}

pub struct Judge<'a> {
    pub body: &'a Analysis<'a>,
    pub stages: &'a Stages,
    recursive: &'a IdSet<tree::ExprId>,
}

impl Judge<'_> {
    fn is_early(&self, branch: tree::ExprId) -> bool {
        !self.stages.holds(Control(branch))
    }

    pub fn early_arguments<'s>(call: &'s Recursive) -> impl Iterator<Item = &'s Node> {
        call.site.arguments.iter().filter(|(_, param)| !param.is_late()).map(|(argument, _)| argument)
    }

    /// Whether every stage-1 argument is a reference or a number that the caller was given in the same place.
    fn is_unchanged(&self, call: &Recursive) -> bool {
        let is_passed_on = |(argument, own): (&(Node, Ty), &Option<VarId>)| {
            let ty = self.body.types.get(&argument.0);
            argument.1.is_late()
                || (own.is_some() && argument.0.as_variable() == *own && self.body.subject.plain.is_copy(&ty))
        };
        !call.site.result.has_early_part()
            && call.site.arguments.len() == self.body.constant_parameters.len()
            && call.site.arguments.iter().zip(&self.body.constant_parameters).all(is_passed_on)
    }

    /// Whether stage 1 gets to the call come what may.
    fn is_unguarded(&self, call: &Recursive) -> bool {
        let end = self.body.survey.about(&call.point.expr).extent.end;
        let guards = |decision: &Point| {
            let expr = &decision.expr;
            self.is_early(expr.id) && self.body.survey.start(expr) < end && expr.id != call.point.expr.id
        };
        let may_stop = |part: &Expr| {
            matches!(
                part.kind,
                Kind::Jump(_) | Kind::Try(_) | Kind::Macro(Macro::Assert(_) | Macro::Panic | Macro::Unknown)
            ) && self.body.survey.start(part) < end
                && !self.stages.holds(Late(part.id))
        };
        !self.stages.decisions.iter().any(guards) && !self.body.code.any(&may_stop)
    }

    /// The stage-1 branch that has the two in different arms, so that stage 1 takes at most one.
    pub fn parting(&self, first: &Point, second: &Point) -> Option<tree::ExprId> {
        let (one, other) = first.arms.iter().zip(&second.arms).find(|(one, other)| one != other)?;
        (one.0 == other.0 && self.is_early(one.0)).then_some(one.0)
    }

    /// If the call gets nearer to a base case, a key that it shares with any call that covers the same ground.
    fn progress_of(&self, call: &Recursive, cases: &[BaseCase]) -> Option<String> {
        Self::early_arguments(call).find_map(|argument| {
            let progress = self.progress(argument, DEEPEST)?;
            let sources = self.sources(argument, DEEPEST);
            let ends = |case: &BaseCase| self.is_base_case(case, call.point, &sources, progress);
            cases.iter().any(ends).then(|| match progress {
                Progress::Part => {
                    Self::early_arguments(call).map(|argument| argument.to_token_stream().to_string()).collect()
                }
                Progress::StepDown | Progress::StepUp => String::new(),
            })
        })
    }

    fn origin(&self, id: VarId) -> Option<&Node> {
        self.body.survey.locals.get(&id)?.origin.as_ref()
    }

    fn progress(&self, argument: &Node, depth: usize) -> Option<Progress> {
        let is_number = self.body.types.get(argument).referent().is_primitive();
        let is_step = |operand: Option<&Node>| operand.and_then(form::integer).is_some();
        match &argument.kind {
            Kind::Paren | Kind::Cast(_) | Kind::Borrow(_) | Kind::Unary(syn::UnOp::Deref(_)) => {
                self.progress(argument.operand(), depth)
            }
            Kind::Variable(id) => {
                let local = &self.body.survey.locals[id];
                match (&local.binder.as_ref()?.kind, self.origin(*id)?) {
                    (Kind::Let(pattern, _), value)
                        if pattern.as_variable().is_some()
                            && !value.parts.is_empty()
                            && !functions::is_constructor(value) =>
                    {
                        self.progress(value, depth.checked_sub(1)?)
                    }
                    _ if !is_number => Some(Progress::Part),
                    (Kind::Loop(..), source) if matches!(source.kind, Kind::Range(Range::HalfOpen)) => {
                        Some(Progress::StepDown)
                    }
                    _ => None,
                }
            }
            Kind::Binary(BinOp::Div(_) | BinOp::Shr(_)) => Some(Progress::Part),
            Kind::Binary(BinOp::Rem(_)) => form::integer(argument.right())
                .is_none()
                .then_some(Progress::Part)
                .filter(|_| argument.left().as_variable().is_some()),
            Kind::Binary(op @ (BinOp::Add(_) | BinOp::Sub(_))) => {
                let inner = argument.parts.iter().find_map(|part| self.progress(part, depth));
                Some(inner.unwrap_or(if let BinOp::Add(_) = op { Progress::StepUp } else { Progress::StepDown }))
            }
            Kind::Method(name, _) if Habit::SteppingDown.of(name) => Some(Progress::StepDown),
            Kind::Method(name, _) if Habit::KeepingSize.of(name) => self.progress(argument.receiver(), depth),
            Kind::Index if matches!(argument.index().kind, Kind::Range(_)) => {
                let ends = &argument.index().parts;
                ends.first().map(|_| if is_step(ends.first()) { Progress::StepDown } else { Progress::Part })
            }
            Kind::Macro(Macro::Format) => None,
            _ => (!is_number && !functions::is_constructor(argument)).then_some(Progress::Part),
        }
    }

    /// The parameters that the value of `expr` is made from. An index only selects, so it does not count.
    fn sources(&self, expr: &Node, depth: usize) -> IdSet<VarId> {
        match &expr.kind {
            Kind::Variable(id) => match (self.origin(*id), depth.checked_sub(1)) {
                (Some(origin), Some(depth)) => self.sources(origin, depth),
                _ => IdSet::of(*id),
            },
            Kind::Index if !matches!(expr.index().kind, Kind::Range(_)) => self.selected(expr, depth),
            Kind::Method(name, _) if Habit::LookingUp.of(name) => self.selected(expr, depth),
            _ => {
                let mut sources = IdSet::new();
                expr.parts.iter().for_each(|part| sources.add_all(&self.sources(part, depth)));
                sources
            }
        }
    }

    /// An entry of a table is a part of it, unless a parameter chose it: such links may go round in a circle.
    fn selected(&self, lookup: &Node, depth: usize) -> IdSet<VarId> {
        let table = self.sources(lookup.base(), depth);
        let is_inside =
            lookup.arguments().iter().all(|key| self.sources(key, depth).iter().all(|id| table.contains(&id)));
        if is_inside {
            table
        } else {
            IdSet::new()
        }
    }

    /// What it would take for `decision` to be a base case, if stage 1 decides it.
    fn candidate<'p>(&self, decision: &'p Point) -> Option<BaseCase<'p>> {
        let (expr, survey) = (&decision.expr, &self.body.survey);
        if !self.is_early(expr.id) {
            return None;
        }
        let is_free = |arm: &&Node| !arm.any(&|part| self.recursive.contains(&part.id));
        let returns = |arm: &&Node| {
            let value = if let Kind::Arm(..) = arm.kind { arm.body() } else { arm };
            self.body.types.diverges(value) && survey.about(value).exits.iter().all(|exit| exit == TargetId::FUNCTION)
        };
        let arms = expr
            .parts
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(at, _)| !matches!(expr.kind, Kind::If) || expr.is_if_arm(*at));
        let free: Vec<&Node> = arms.map(|(_, arm)| arm).filter(is_free).collect();
        let (stops_inside, stops_after) = match &expr.kind {
            Kind::Try(_) | Kind::Success => (true, true),
            Kind::Loop(_, Header::Forever) => (false, false),
            Kind::Loop(..) | Kind::Binary(_) => (true, false),
            Kind::If if expr.otherwise().is_none() => (true, free.iter().any(returns)),
            _ => (!free.is_empty(), free.iter().any(returns)),
        };
        let tested = self.tested(expr.head(), DEEPEST);
        let compares = |part: &Expr| {
            matches!(
                part.kind,
                Kind::Binary(BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_)) | Kind::Range(_)
            )
        };
        let is_bounded = tested.len() > 1 || expr.head().any(&compares);
        stops_inside.then_some(BaseCase { decision, stops_after, tested, is_bounded })
    }

    /// Whether stage 1 tests one of `sources` in `case`, and one outcome keeps it from making `call`.
    fn is_base_case(&self, case: &BaseCase, call: &Point, sources: &IdSet<VarId>, progress: Progress) -> bool {
        let (BaseCase { decision, .. }, survey) = (case, &self.body.survey);
        (case.stops_after || call.arms.iter().any(|(branch, _)| *branch == decision.expr.id))
            && survey.start(&decision.expr) < survey.about(&call.expr).extent.end
            && decision.arms.iter().all(|arm| self.is_early(arm.0) || call.arms.contains(arm))
            && case.tested.iter().any(|id| sources.contains(&id))
            && (progress != Progress::StepUp || case.is_bounded)
    }

    /// The parameters that a condition depends on.
    fn tested(&self, condition: &Node, depth: usize) -> IdSet<VarId> {
        let behind = |id: VarId| match (self.origin(id), depth.checked_sub(1)) {
            (Some(origin), Some(depth)) => self.tested(origin, depth),
            _ => IdSet::of(id),
        };
        let mut tested = IdSet::new();
        condition.variables().into_iter().collect::<IdSet<_>>().iter().for_each(|id| tested.add_all(&behind(id)));
        tested
    }
}
