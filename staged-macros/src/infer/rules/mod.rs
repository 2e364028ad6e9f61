//! The constraints: one walk over a body, which gives the solver a few rules for each node.

mod calls;
mod control;
mod macros;
mod operations;

use super::calls::{Marking, StagedCall};
use super::crossing::Crossing;
use super::report::LATE_PARAMETER;
use super::solver::{Fact, Reason, Solver};
use super::Analysis;
use crate::desugar::attempts::Hazard;
use crate::items::ty::Ty;
use crate::items::FunctionId;
use crate::syntax::tree::{self, ExprId, Kind, Macro, Node, Pattern, TargetId, Tree, VarId};
use crate::util::ids::{IdMap, IdSet};
use crate::util::tokens;
use quote::ToTokens;
use Fact::{Always, Control, Late, Needed, Stops, Variable, Work};

/// The solved rules, and what the walk noted for the passes after it.
#[derive(Default)]
pub struct Stages {
    pub solver: Solver,
    pub sites: IdMap<ExprId, StagedCall>,
    /// The staged calls to functions of the block, in source order.
    pub calls: Vec<Point>,
    /// The branches and loops, in source order.
    pub decisions: Vec<Point>,
    /// Whether each mention of a variable is speculated.
    pub speculated: IdMap<ExprId, Fact>,
    /// Tuples whose components go to different stages.
    pub divided: IdMap<ExprId, Vec<Ty>>,
    /// The staged functions that are used as values.
    pub named: Vec<FunctionId>,
    /// The operations that may panic, each with whether the plain function may skip it.
    pub hazards: IdMap<ExprId, (Hazard, Fact)>,
    /// Whether the plain function may skip each closure.
    pub doubted_closures: IdMap<ExprId, Fact>,
    /// What must not come to hold.
    pub limits: Vec<(Fact, Node, Limit)>,
}

/// An expression, and how control gets to it.
pub struct Point {
    pub expr: Node,
    pub speculated: Fact,
    /// The same, counting the callers.
    pub doubted: Fact,
    /// The branches around it, each with the part that it is in.
    pub arms: Vec<(ExprId, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    /// A failure of stage 1 cannot wait for stage 2.
    Failure,
    /// The same, of a staged call that would have to run unsplit.
    FailingCall,
    /// Stage 2 cannot have a stage-1 `&mut` parameter.
    MutableParameter,
    /// Each run of stage 2 would get a clone of a parameter whose clones it counts.
    CountedParameter,
    /// Each run of stage 2 needs a value of its own, and the parameter cannot be cloned.
    UniqueParameter,
    /// A result, or a part of one, that the signature puts at stage 1.
    EarlyResult,
}

/// Something around the current point that may turn out to be stage-2 code.
struct Enclosure {
    fact: Fact,
    /// The branch, loop or closure, if this decides whether and how often the code inside runs.
    control: Option<Node>,
    /// Whether this or anything around it makes the code inside speculated.
    speculated: Fact,
}

struct Destination {
    id: TargetId,
    expr: Node,
    /// How many scopes are around its inside.
    depth: usize,
}

struct Rules<'a> {
    body: &'a Analysis<'a>,
    stages: Stages,
    scopes: Vec<Enclosure>,
    targets: Vec<Destination>,
    arms: Vec<(ExprId, usize)>,
    /// How many scopes are around each variable's declaration.
    depths: IdMap<VarId, usize>,
    /// Whether a stage-2 `return` comes before the current point.
    returned: Fact,
    /// Whether stage 2 has the last word on getting to the current point.
    undecided: Fact,
    /// Whether a stage-2 condition so far has compared the variable.
    compared: IdMap<VarId, Fact>,
    changes: IdSet<ExprId>,
    /// Whether the innermost closure around the current point is at stage 2.
    closure: Option<Fact>,
    /// The user's `next!` around the current point, if no `prev!` or `hold!` is nearer.
    quote: Option<Node>,
    /// Whether the nearest marker around the current point is a `hold!` of the user's.
    is_in_hold: bool,
}

impl Stages {
    pub fn of(body: &Analysis, tree: &Tree) -> Self {
        let mut stages = Stages::default();
        let never = stages.solver.any([]);
        let mentions = body.survey.locals.values().flat_map(|local| &local.mentions);
        let mut rules = Rules {
            body,
            stages,
            scopes: vec![Enclosure { fact: never, control: None, speculated: never }],
            targets: vec![Destination { id: TargetId::FUNCTION, expr: tree.body.clone(), depth: 1 }],
            arms: Vec::new(),
            depths: IdMap::new(),
            returned: never,
            undecided: never,
            compared: IdMap::new(),
            changes: mentions.filter(|mention| mention.is_change).map(|mention| mention.expr.id).collect(),
            closure: None,
            quote: None,
            is_in_hold: false,
        };
        tree.params.iter().flat_map(|param| &param.variables).for_each(|(_, id)| rules.parameter(*id));
        rules.counted_together();
        rules.result(&tree.body);
        rules.expr(&tree.body);
        rules.stages
    }

    pub fn holds(&self, fact: Fact) -> bool {
        self.solver.holds(fact)
    }

    pub fn broken_limits(&self) -> usize {
        self.limits.iter().filter(|(fact, ..)| self.holds(*fact)).count()
    }

    /// The calls that are still staged.
    pub fn staged_calls(&self) -> impl Iterator<Item = &StagedCall> {
        self.sites.iter().filter(|(id, _)| !self.holds(Control(*id))).map(|(_, site)| site)
    }

    /// Whether the value of `expr` is computed at stage 1, and is then needed at stage 2.
    pub fn is_held(&self, expr: &Node) -> bool {
        match expr.kind {
            Kind::Variable(id) => {
                !self.holds(Variable(id)) && (self.holds(Needed(expr.id)) || self.holds(Late(expr.id)))
            }
            _ => self.holds(Needed(expr.id)) && !self.holds(Late(expr.id)),
        }
    }
}

impl Rules<'_> {
    fn imply(&mut self, premise: Fact, conclusion: Fact) {
        self.stages.solver.imply(premise, conclusion);
    }

    fn because(&mut self, premise: Fact, conclusion: Fact, reason: &'static str, expr: &Node) {
        self.stages.solver.because(premise, conclusion, Reason(reason, expr.clone()));
    }

    fn speculated(&mut self) -> Fact {
        let around = self.scopes.last().map(|scope| scope.speculated);
        self.stages.solver.any(around.into_iter().chain([self.returned]))
    }

    /// Whether stage 1 may get to the current point though the plain function does not.
    fn doubted(&mut self) -> Fact {
        match self.closure {
            _ if !self.body.subject.is_careful() => self.speculated(),
            // A stage-1 closure is a part of the call that it is given to.
            Some(late) => late,
            None if self.body.subject.is_called => Always,
            None => self.speculated(),
        }
    }

    fn point(&mut self, expr: &Node) -> Point {
        Point { expr: expr.clone(), speculated: self.speculated(), doubted: self.doubted(), arms: self.arms.clone() }
    }

    /// Walks code that is inside a `next!` if `fact` holds, so that no stage-1 jump can then leave it.
    fn within(&mut self, fact: Fact, walk: impl FnOnce(&mut Self)) {
        let speculated = self.scopes.last().map_or(fact, |scope| scope.speculated);
        self.scopes.push(Enclosure { fact, control: None, speculated });
        walk(self);
        self.scopes.pop();
    }

    fn parameter(&mut self, id: VarId) {
        let local = &self.body.survey.locals[&id];
        let Some(mention) = local.mentions.first().map(|mention| &mention.expr) else { return };
        if self.body.parameters.get(&id).is_some_and(Ty::is_late) {
            self.because(Always, Variable(id), LATE_PARAMETER, mention);
        } else if crate::items::traits::is_exclusive(&self.body.types.variable(id)) {
            let changed = local.mentions.iter().find(|mention| mention.is_change);
            let culprit = changed.map_or(mention, |changed| &changed.expr);
            self.stages.limits.push((Variable(id), culprit.clone(), Limit::MutableParameter));
        } else if self.body.subject.is_careful() && self.body.subject.plain.lacks_clone(&self.body.types.variable(id)) {
            self.stages.limits.push((Variable(id), mention.clone(), Limit::UniqueParameter));
        }
    }

    /// A clone at one stage would be missing from a count at the other.
    fn counted_together(&mut self) {
        let counted = &self.body.originals.counted;
        let any = self.stages.solver.any(counted.iter().map(Variable));
        for id in counted {
            let Some(mention) = self.body.survey.locals[&id].mentions.first() else { continue };
            self.because(any, Variable(id), "{} may share a value whose clones are counted", &mention.expr);
            let is_owned_early =
                self.body.parameters.get(&id).is_some_and(|ty| !ty.is_late() && !matches!(ty, Ty::Ref(..)));
            self.stages
                .limits
                .extend(is_owned_early.then(|| (Variable(id), mention.expr.clone(), Limit::CountedParameter)));
        }
    }

    /// Declares the pattern's variables, which are all at stage 2 if and only if `fact` holds.
    fn bind(&mut self, pattern: &Pattern, fact: Fact, source: &Node) {
        for (_, id) in &pattern.variables {
            self.depths.insert(*id, self.scopes.len());
            self.because(fact, Variable(*id), "it is bound from {}", source);
            self.imply(Variable(*id), fact);
        }
    }

    fn expr(&mut self, expr: &Node) {
        self.marked_expr(expr, Marking::Unmarked);
    }

    fn marked_expr(&mut self, expr: &Node, marking: Marking) {
        let late = Late(expr.id);
        self.imply(late, Work(expr.id));
        for part in &expr.parts {
            self.imply(Work(part.id), Work(expr.id));
            self.imply(Stops(part.id), Stops(expr.id));
        }
        match self.body.crossing(expr) {
            Ok(Crossing::Nothing) => {}
            Ok(_) => {
                let reason = Reason("{} may panic at stage 2", expr.clone());
                self.stages.solver.both([Stops(expr.id), Needed(expr.id)], late, reason);
            }
            Err(obstacle) => {
                self.because(Needed(expr.id), late, obstacle, expr);
                if let Kind::Variable(id) = expr.kind {
                    self.imply(late, Variable(id));
                }
            }
        }
        if let Some(quote) = self.quote.clone().filter(|_| !matches!(expr.kind, Kind::Variable(_) | Kind::Item(_))) {
            self.because(Always, late, "it is inside {}", &quote);
            self.because(Always, Control(expr.id), "it is inside {}", &quote);
        }
        let passes_next = self.quote.is_none() && expr.parts.iter().any(|part| matches!(part.kind, Kind::Next));
        match self.body.site(expr, if passes_next { Marking::Marked } else { marking }) {
            Some(site) => self.staged_call(expr, site),
            None => self.construct(expr),
        }
    }

    fn construct(&mut self, expr: &Node) {
        match &expr.kind {
            Kind::Next | Kind::Prev | Kind::Hold(_) => self.marker(expr),
            Kind::Variable(id) => self.variable(expr, *id),
            Kind::Block(block) => self.block(expr, block.target),
            Kind::Statement(_) => self.expr(expr.operand()),
            Kind::Paren => self.gives(expr, expr.operand()),
            Kind::Let(pattern, _) => self.declaration(expr, pattern),
            Kind::If => self.if_chain(expr),
            Kind::Match => self.match_arms(expr),
            Kind::Loop(target, header) => self.repetition(expr, *target, header),
            Kind::Binary(op) if tree::is_lazy(op) => self.lazy(expr),
            Kind::Jump(jump) => self.jump(expr, *jump),
            Kind::Fail | Kind::Success => self.failure(expr),
            Kind::Try(_) if self.body.subject.is_failure(expr) && self.quote.is_none() => self.failure(expr),
            Kind::Try(target) => self.question_mark(expr, *target),
            Kind::Closure(closure) => self.closure(expr, closure.target, &closure.params),
            Kind::Deferred(target) => self.closure(expr, *target, &[]),
            Kind::Test(pattern) | Kind::Macro(Macro::Matches(pattern)) => self.test(expr, pattern),
            Kind::Tuple if self.stages.divided.contains_key(&expr.id) => {
                expr.parts.iter().for_each(|part| self.expr(part))
            }
            _ => self.operation(expr),
        }
        if self.body.subject.is_careful() && self.body.borrows_untestable(expr) {
            let doubted = self.doubted();
            self.because(doubted, Late(expr.operand().id), "{} may panic", expr);
        }
    }

    fn marker(&mut self, expr: &Node) {
        let inside = expr.operand();
        self.because(Always, Late(expr.id), "it is marked: {}", expr);
        let quote = std::mem::replace(&mut self.quote, matches!(expr.kind, Kind::Next).then(|| expr.clone()));
        let is_in_hold = std::mem::replace(&mut self.is_in_hold, matches!(expr.kind, Kind::Hold(_)));
        match expr.kind {
            Kind::Hold(_) => self.expr(inside),
            Kind::Next => self.within(Always, |rules| rules.expr(inside)),
            _ => self.marked_expr(inside, Marking::Marked),
        }
        if !matches!(expr.kind, Kind::Hold(_)) {
            self.imply(Always, Needed(inside.id));
        }
        (self.quote, self.is_in_hold) = (quote, is_in_hold);
    }

    fn variable(&mut self, expr: &Node, id: VarId) {
        self.imply(Variable(id), Late(expr.id));
        let speculated = self.speculated();
        self.stages.speculated.insert(expr.id, speculated);
        let ty = self.body.types.variable(id);
        // `late` tells which calls use the cell, so a reference to it can be there at both stages.
        let is_only_lent = self.body.subject.is_careful()
            && self.body.survey.locals[&id].lenders.is_empty()
            && !self.body.owns_a_cell(&ty);
        if !self.is_in_hold && !is_only_lent && self.body.subject.plain.has_cell(&ty) {
            self.because(Always, Variable(id), "{} has a cell, a lock or an atomic in it", expr);
        }
        if !self.changes.contains(&expr.id) {
            return;
        }
        for at in self.depths.get(&id).copied().unwrap_or_default()..self.scopes.len() {
            if let Enclosure { fact, control: Some(control), .. } = &self.scopes[at] {
                let reason = Reason("it is changed under the stage-2 control of {}", control.clone());
                self.stages.solver.because(*fact, Variable(id), reason);
            }
        }
        let is_callers = |ty: &Ty| !ty.is_late() && ty.has_mutable_reference();
        if self.body.survey.locals[&id].is_exclusive && self.body.parameters.values().any(is_callers) {
            self.because(speculated, Variable(id), "stage 2 may have left before {} is changed", expr);
        }
    }

    fn declaration(&mut self, expr: &Node, pattern: &Pattern) {
        let late = Late(expr.id);
        if pattern.annotation.as_ref().is_some_and(|ty| tokens::words(ty.to_token_stream()).contains("Next")) {
            self.because(Always, late, "it is declared as a `Next`: {}", expr);
        }
        let Some(value) = expr.value() else { return self.bind(pattern, late, expr) };
        if let Some(components) = self.divided_value(pattern, value) {
            return self.divided_declaration(expr, pattern, &components);
        }
        self.imply(Late(value.id), late);
        self.imply(late, Needed(value.id));
        match (pattern.as_variable(), expr.otherwise()) {
            (Some(_), None) => self.expr(value),
            (_, otherwise) => {
                self.within(late, |rules| rules.expr(value));
                if let Some(otherwise) = otherwise {
                    self.imply(late, Control(expr.id));
                    self.decide(expr);
                    self.arm(expr, 1, |rules| rules.expr(otherwise));
                }
            }
        }
        self.bind(pattern, late, value);
    }

    /// `let pattern = value` in a condition, and `matches!`.
    fn test(&mut self, expr: &Node, pattern: &Pattern) {
        let late = Late(expr.id);
        self.operand(expr, expr.head());
        self.bind(pattern, late, expr.head());
        if let Some(guard) = expr.guard() {
            self.imply(Work(guard.id), late);
            self.controlled(late, expr, |rules| rules.operand(expr, guard));
        }
    }
}
