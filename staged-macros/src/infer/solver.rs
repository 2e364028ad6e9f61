//! Facts of the form "this is at stage 2", and the least set of them that a list of rules allows.
//!
//! Every rule is a Horn clause with at most two premises, and fires at most once, so solving is linear.

use crate::syntax::tree::{ExprId, Node, TargetId, VarId};
use crate::util::ids::IdMap;
use std::collections::VecDeque;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fact {
    /// Holds from the start.
    Always,
    Variable(VarId),
    /// The expression's value exists only at stage 2.
    Late(ExprId),
    /// Stage 2 needs the expression's value. Unless it is also `Late`, it is held.
    Needed(ExprId),
    /// Stage 2 decides which way the branch or loop goes. Of a staged call: it runs unsplit.
    Control(ExprId),
    /// There is stage-2 code somewhere in the expression.
    Work(ExprId),
    /// There is a stage-2 panic somewhere in the expression.
    Stops(ExprId),
    /// A stage-2 jump goes to this target.
    Skipped(TargetId),
    /// A stage-2 `continue` goes to this loop.
    Continued(TargetId),
    /// A stage-2 jump goes to this target or past it.
    Left(TargetId),
    /// A name for a disjunction of other facts.
    Any(usize),
}

impl Fact {
    /// A number of its own, to look it up by.
    fn key(self) -> usize {
        let (kind, number) = match self {
            Fact::Always => (0, 0),
            Fact::Any(number) => (0, number),
            Fact::Variable(VarId(number)) => (1, number),
            Fact::Late(ExprId(number)) => (2, number),
            Fact::Needed(ExprId(number)) => (3, number),
            Fact::Control(ExprId(number)) => (4, number),
            Fact::Work(ExprId(number)) => (5, number),
            Fact::Stops(ExprId(number)) => (6, number),
            Fact::Skipped(TargetId(number)) => (7, 3 * number),
            Fact::Continued(TargetId(number)) => (7, 3 * number + 1),
            Fact::Left(TargetId(number)) => (7, 3 * number + 2),
        };
        8 * number + kind
    }
}

/// Why a rule holds, in words: `{}` stands for the code.
#[derive(Clone)]
pub struct Reason(pub &'static str, pub Node);

struct Rule {
    also: Fact,
    conclusion: Fact,
    reason: Option<Reason>,
}

#[derive(Default)]
pub struct Solver {
    waiting: IdMap<usize, Vec<Rule>>,
    /// Each fact that holds, with the premise that it first followed from.
    proofs: IdMap<usize, (Fact, Option<Reason>)>,
    disjunctions: usize,
}

impl Solver {
    pub fn holds(&self, fact: Fact) -> bool {
        matches!(fact, Fact::Always) || self.proofs.contains_key(&fact.key())
    }

    pub fn imply(&mut self, premise: Fact, conclusion: Fact) {
        self.add(premise, Rule { also: Fact::Always, conclusion, reason: None });
    }

    pub fn because(&mut self, premise: Fact, conclusion: Fact, reason: Reason) {
        self.both([premise, Fact::Always], conclusion, reason);
    }

    pub fn both(&mut self, [premise, also]: [Fact; 2], conclusion: Fact, reason: Reason) {
        self.add(premise, Rule { also, conclusion, reason: Some(reason) });
    }

    /// A new fact that holds if any of `facts` does.
    pub fn any(&mut self, facts: impl IntoIterator<Item = Fact>) -> Fact {
        self.disjunctions += 1;
        let any = Fact::Any(self.disjunctions);
        facts.into_iter().for_each(|fact| self.imply(fact, any));
        any
    }

    fn add(&mut self, premise: Fact, rule: Rule) {
        let mut ready = VecDeque::new();
        self.fire(premise, rule, &mut ready);
        while let Some((premise, rule)) = ready.pop_front() {
            self.fire(premise, rule, &mut ready);
        }
    }

    /// Draws the rule's conclusion and wakes the rules that wait for it, or has the rule wait itself.
    fn fire(&mut self, premise: Fact, rule: Rule, ready: &mut VecDeque<(Fact, Rule)>) {
        if self.holds(rule.conclusion) {
            return;
        }
        if !self.holds(premise) {
            self.waiting.get_or(premise.key(), Vec::new()).push(rule);
        } else if !self.holds(rule.also) {
            self.waiting.get_or(rule.also.key(), Vec::new()).push(Rule { also: premise, ..rule });
        } else {
            self.proofs.insert(rule.conclusion.key(), (premise, rule.reason));
            for woken in self.waiting.remove(&rule.conclusion.key()).unwrap_or_default() {
                ready.push_back((rule.conclusion, woken));
            }
        }
    }

    /// The facts that led to `fact`, itself first, each with the reason why it followed from the next.
    pub fn proof(&self, fact: Fact) -> impl Iterator<Item = (Fact, Option<&Reason>)> {
        let facts = std::iter::successors(Some(fact), |fact| self.proofs.get(&fact.key()).map(|(premise, _)| *premise));
        facts.filter_map(|fact| Some((fact, self.proofs.get(&fact.key())?.1.as_ref())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variable(number: usize) -> Fact {
        Fact::Variable(VarId(number))
    }

    #[test]
    fn a_cycle_of_rules_proves_nothing_until_a_fact_enters_it() {
        let mut solver = Solver::default();
        solver.imply(variable(0), variable(1));
        solver.imply(variable(1), variable(0));
        assert!(!solver.holds(variable(0)));
        solver.imply(Fact::Always, variable(1));
        assert_eq!(solver.proof(variable(0)).map(|(fact, _)| fact).collect::<Vec<_>>(), [variable(0), variable(1)]);
    }

    #[test]
    fn a_long_chain_given_backwards_needs_no_stack() {
        let mut solver = Solver::default();
        (0..100_000).rev().for_each(|number| solver.imply(variable(number), variable(number + 1)));
        solver.imply(Fact::Always, variable(0));
        assert!(solver.holds(variable(100_000)));
    }
}
