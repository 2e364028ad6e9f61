//! Compares what a split program did with what the plain one did.

use std::io;
use std::ops::AddAssign;

use super::names::LIBRARY;
use super::print::{self, Dialect};
use super::program::Program;
use crate::batch::{self, Module, Outcome};
use crate::judge::{compiled, Fault, FaultKind};
use crate::toolchain::Toolchain;
use crate::transcript::Record;

/// The calls of pure helpers on early data alone, in the runs that returned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Those that the plain function made.
    pub calls: u64,
    /// Those of them that stage 2 did not repeat.
    pub kept_early: u64,
}

impl Work {
    pub fn share(self) -> f64 {
        self.kept_early as f64 / self.calls.max(1) as f64
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Work) {
        self.calls += other.calls;
        self.kept_early += other.kept_early;
    }
}

pub type Verdict = Result<Work, Fault>;

/// Compiles and runs the programs in one batch for each dialect.
pub fn judge(toolchain: &Toolchain, programs: &[Program]) -> io::Result<Vec<Verdict>> {
    let run = |dialect: Dialect| run(toolchain, &modules(programs, dialect));
    let (plain, split) = (run(Dialect::Plain)?, run(Dialect::Late)?);
    Ok(plain.iter().zip(&split).map(|(plain, split)| verdict(plain, split)).collect())
}

pub fn modules(programs: &[Program], dialect: Dialect) -> Vec<Module> {
    let module = |(number, program): (usize, &Program)| Module {
        edition: program.edition,
        source: print::module(program, dialect, number),
    };
    programs.iter().enumerate().map(module).collect()
}

pub fn run(toolchain: &Toolchain, modules: &[Module]) -> io::Result<Vec<Outcome>> {
    batch::run_with(toolchain, modules, LIBRARY)
}

pub fn verdict(plain: &Outcome, split: &Outcome) -> Verdict {
    compiled(plain).and_then(|()| ended(plain)).map_err(|fault| Fault { kind: FaultKind::Tester, ..fault })?;
    compiled(split)?;
    ended(split)?;
    let mut work = Work::default();
    for (plain, split) in by_input(plain).zip(by_input(split)) {
        let input = &plain[0].result;
        work += compare(plain, split)
            .map_err(|fault| Fault { detail: format!("early input {input}\n{}", fault.detail), ..fault })?;
    }
    Ok(work)
}

/// Fails if the program ran out of time, memory or stack.
fn ended(outcome: &Outcome) -> Result<(), Fault> {
    let last = |label: &str| outcome.records.iter().rfind(|record| record.label == label);
    let Some(crash) = last("crash") else { return Ok(()) };
    let input = last("input").map_or("", |record| &record.result);
    let detail = format!("early input {input}\n{}", crash.result);
    Err(Fault { kind: FaultKind::Crash, summary: "ran out of time, memory or stack".to_owned(), detail })
}

fn by_input(outcome: &Outcome) -> impl Iterator<Item = &[Record]> {
    outcome.records.chunk_by(|_, next| next.label != "input")
}

/// One call of the plain function, or of stage 2.
enum Run<'a> {
    Returned { calls: u64, observed: &'a str },
    Panicked { message: &'a str },
}

/// The runs on one early input, or the message with which stage 1 panicked.
fn runs(records: &[Record]) -> Result<Vec<Run<'_>>, &str> {
    let (mut runs, mut message) = (Vec::new(), "");
    for record in records {
        match (record.label.as_str(), record.result.split_once(' ')) {
            ("panic", _) => message = &record.result,
            ("unwound", _) => runs.push(Run::Panicked { message }),
            ("returned", Some((calls, observed))) => {
                runs.push(Run::Returned { calls: calls.parse().unwrap_or_default(), observed });
            }
            _ => {}
        }
    }
    if runs.is_empty() {
        return Err(message);
    }
    Ok(runs)
}

/// Judges the runs on one early input.
fn compare(plain: &[Record], split: &[Record]) -> Verdict {
    let fault = |kind: FaultKind, summary: &str, expected: &str, found: &str| {
        Err(Fault { kind, summary: summary.to_owned(), detail: format!("expected {expected}\n   found {found}") })
    };
    let (mut work, split) = (Work::default(), runs(split));
    for (index, expected) in runs(plain).unwrap_or_default().iter().enumerate() {
        match (expected, split.as_ref().map(|runs| &runs[index])) {
            (Run::Panicked { .. }, Err(_) | Ok(Run::Panicked { .. })) => {}
            (Run::Panicked { message }, Ok(Run::Returned { observed, .. })) => {
                return fault(FaultKind::WrongResult, "a panic was lost", message, observed);
            }
            (Run::Returned { observed, .. }, Err(message)) => {
                return fault(FaultKind::Crash, "stage 1 panicked", observed, message);
            }
            (Run::Returned { observed, .. }, Ok(Run::Panicked { message })) => {
                return fault(FaultKind::Crash, "stage 2 panicked", observed, message);
            }
            (Run::Returned { calls, observed }, Ok(Run::Returned { calls: repeated, observed: found })) => {
                if observed != found {
                    return fault(FaultKind::WrongResult, "another result or other effects", observed, found);
                }
                work += Work { calls: *calls, kept_early: calls.saturating_sub(*repeated) };
            }
        }
    }
    Ok(work)
}
