//! From a program to its values.

use super::datum::Datum;
use super::evaluator::{split, unsplit};
use super::fault::Fault;
use super::heap::Ref;
use super::machine::{Machine, Step};
use super::specialiser::{specialise, Strategy};
use super::syntax::{Constructor, Program};
use staged::{staged, Next};
use std::collections::HashSet;
use std::ops::ControlFlow;

/// Starts a call of the function `name`. With a strategy, stage 1 first specialises every `PEVAL`.
/// The boundary outlives the residual program, since it holds no syntax.
#[staged]
pub fn run<'boundary>(
    program: &Program,
    strategy: Option<Strategy>,
    name: &str,
    arguments: Next<&[Ref]>,
    machine: Next<&mut Machine<'boundary>>,
) -> Next<Step> {
    let residual = strategy.map(|strategy| specialise(program, strategy).program);
    split::evaluate(residual.as_ref().unwrap_or(program), name, arguments, machine)
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: u64,
    /// How many values to list. A repeated value counts each time.
    pub values: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: 100_000_000, values: 1000 }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Exhausted {
        steps: u64,
    },
    /// There are more values than the limit.
    More,
    Fault(Fault),
}

#[derive(Debug)]
pub struct Outcome {
    /// In the order found, repeats included.
    pub values: Vec<Datum>,
    pub end: End,
}

/// A machine with arguments on its heap, ready for any number of searches.
pub struct Query<'code> {
    machine: Machine<'code>,
    arguments: Vec<Ref>,
}

impl<'code> Query<'code> {
    /// Each argument is spelled in prefix order.
    pub fn new(arguments: &[Vec<Constructor>]) -> Self {
        let mut machine = Machine::new();
        let arguments = arguments.iter().map(|data| machine.heap.write(data)).collect();
        Query { machine, arguments }
    }

    pub fn stage2(&mut self, boundary: &'code RunBoundary, limits: Limits) -> Outcome {
        self.search(limits, |arguments, machine| boundary.stage2(arguments, machine))
    }

    /// Runs the evaluator with its markers erased, for comparison.
    pub fn unsplit(&mut self, program: &'code Program, name: &'code str, limits: Limits) -> Outcome {
        self.search(limits, |arguments, machine| unsplit::evaluate(program, name, arguments, machine))
    }

    fn search(&mut self, limits: Limits, goal: impl Fn(&[Ref], &mut Machine<'code>) -> Step + 'code) -> Outcome {
        let (mut values, mut more) = (Vec::new(), false);
        let collect = |value: Datum| {
            more = values.len() == limits.values;
            if more {
                return ControlFlow::Break(());
            }
            values.push(value);
            ControlFlow::Continue(())
        };
        let arguments = self.arguments.clone();
        let end = match self.machine.search(limits.steps, move |machine| goal(&arguments, machine), collect) {
            Ok(_) if more => End::More,
            Ok(steps) => End::Exhausted { steps },
            Err(fault) => End::Fault(fault),
        };
        Outcome { values, end }
    }
}

impl RunBoundary {
    pub fn search(&self, arguments: &[Vec<Constructor>], limits: Limits) -> Outcome {
        Query::new(arguments).stage2(self, limits)
    }
}

impl Outcome {
    /// The values as a set: `{0, 2}`, or `{0, 1, …}` if the search stopped early.
    pub fn show(&self, program: &Program) -> String {
        let mut seen = HashSet::new();
        let distinct = self.values.iter().filter(|&value| seen.insert(value));
        let mut members: Vec<String> = distinct.map(|value| value.show(program)).collect();
        if !matches!(self.end, End::Exhausted { .. }) {
            members.push("…".to_owned());
        }
        format!("{{{}}}", members.join(", "))
    }
}
