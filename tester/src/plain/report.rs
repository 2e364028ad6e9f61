//! Tests a range of seeds, and counts what became of each kind.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};
use std::io;
use std::ops::Range;

use super::judge::{judge, Verdict};
use super::kind::Kind;
use super::print::{self, Dialect};
use super::program::Program;
use super::{generate, shrink};
use crate::judge::{Fault, FaultKind};
use crate::toolchain::Toolchain;

/// How many programs are judged together. About half of them have each edition.
const BATCH: usize = 400;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub programs: usize,
    /// With the macro's own message.
    pub refused: usize,
    /// With any other error.
    pub rejected: usize,
    /// Compiled, and differed from the plain function.
    pub wrong: usize,
}

/// Faults that resemble each other, and the simplest program that shows one.
pub struct Finding {
    pub fault: Fault,
    pub program: Program,
    pub dialect: Dialect,
    /// The first is the seed of `program`.
    pub seeds: Vec<u64>,
}

#[derive(Default)]
pub struct Report {
    pub total: Counts,
    /// The counts for each combination of kinds that some program had.
    pub by_kinds: BTreeMap<BTreeSet<Kind>, Counts>,
    /// The seeds that got each of the macro's messages.
    pub refusals: BTreeMap<String, Vec<u64>>,
    pub findings: Vec<Finding>,
}

impl Counts {
    fn of(verdict: &Verdict) -> Counts {
        let one = Counts { programs: 1, ..Counts::default() };
        match verdict {
            Verdict::Same => one,
            Verdict::Refused(_) => Counts { refused: 1, ..one },
            Verdict::Faulty(fault) => match fault.kind {
                FaultKind::Rejected | FaultKind::MacroPanic => Counts { rejected: 1, ..one },
                FaultKind::Crash | FaultKind::WrongResult | FaultKind::WrongEvents => Counts { wrong: 1, ..one },
                FaultKind::Tester | FaultKind::Warning => one,
            },
        }
    }

    fn plus(self, other: Counts) -> Counts {
        Counts {
            programs: self.programs + other.programs,
            refused: self.refused + other.refused,
            rejected: self.rejected + other.rejected,
            wrong: self.wrong + other.wrong,
        }
    }
}

impl Report {
    /// Tests the programs of `seeds`, and calls `progress` after each batch.
    pub fn gather(
        toolchain: &Toolchain,
        dialect: Dialect,
        seeds: Range<u64>,
        excluded: &[Kind],
        mut progress: impl FnMut(Counts),
    ) -> io::Result<Report> {
        let (mut report, mut failures) = (Report::default(), Vec::new());
        for first in seeds.clone().step_by(BATCH) {
            let batch = (first..seeds.end).take(BATCH);
            let programs: Vec<Program> = batch.clone().map(|seed| generate::program(seed, excluded)).collect();
            let verdicts = judge(toolchain, dialect, &programs)?;
            for ((seed, program), verdict) in batch.zip(programs).zip(verdicts) {
                for counts in [&mut report.total, report.by_kinds.entry(program.kinds()).or_default()] {
                    *counts = counts.plus(Counts::of(&verdict));
                }
                match verdict {
                    Verdict::Same => {}
                    Verdict::Refused(message) => report.refusals.entry(message).or_default().push(seed),
                    Verdict::Faulty(fault) => failures.push(Finding { fault, program, dialect, seeds: vec![seed] }),
                }
            }
            progress(report.total);
        }
        report.findings = group(failures);
        Ok(report)
    }

    fn sum(&self, includes: impl Fn(&BTreeSet<Kind>) -> bool) -> Counts {
        let chosen = self.by_kinds.iter().filter(|(kinds, _)| includes(kinds));
        chosen.fold(Counts::default(), |sum, (_, &counts)| sum.plus(counts))
    }
}

/// Puts each failure down to a simpler one that fails alike with some of its kinds, if there is one.
fn group(mut failures: Vec<Finding>) -> Vec<Finding> {
    failures.sort_by_cached_key(|failure| (failure.program.kinds().len(), failure.program.size()));
    let mut findings: Vec<Finding> = Vec::new();
    for mut failure in failures {
        let kinds = failure.program.kinds();
        let explains = |simpler: &&mut Finding| {
            let fewer = simpler.program.kinds();
            // Having no kinds explains nothing about a program that has some, unless rustc says the same of both.
            let is_related = !fewer.is_empty() || kinds.is_empty() || !is_at_run_time(&failure.fault);
            is_related && fewer.is_subset(&kinds) && are_alike(&simpler.fault, &failure.fault)
        };
        match findings.iter_mut().find(explains) {
            Some(finding) => finding.seeds.append(&mut failure.seeds),
            None => findings.push(failure),
        }
    }
    findings.sort_by_cached_key(|finding| finding.program.kinds());
    findings
}

fn is_at_run_time(fault: &Fault) -> bool {
    matches!(fault.kind, FaultKind::Crash | FaultKind::WrongResult | FaultKind::WrongEvents)
}

/// One wrong value may show as a result, an event or a panic, by what the program goes on to do with it.
fn are_alike(one: &Fault, other: &Fault) -> bool {
    one.resembles(other) || (is_at_run_time(one) && is_at_run_time(other))
}

impl Finding {
    pub fn shrink(self, toolchain: &Toolchain) -> io::Result<Finding> {
        let mut fault = self.fault;
        let program = shrink::shrink_by(self.program, |candidates| {
            for (index, verdict) in judge(toolchain, self.dialect, candidates)?.into_iter().enumerate() {
                match verdict {
                    Verdict::Faulty(new) if are_alike(&new, &fault) => {
                        fault = new;
                        return Ok(Some(index));
                    }
                    _ => {}
                }
            }
            Ok(None)
        })?;
        Ok(Finding { fault, program, ..self })
    }
}

impl Display for Counts {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Counts { programs, refused, rejected, wrong } = self;
        write!(f, "Plain: {programs} programs, {wrong} wrong, {refused} refused, {rejected} with other errors")
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}\n\nIn brackets: the programs that have no other kind.\n", self.total)?;
        writeln!(f, "| Kind | Programs | Wrong | Refused | Other errors |\n|---|--:|--:|--:|--:|")?;
        let Counts { programs, refused, rejected, wrong } = self.sum(BTreeSet::is_empty);
        writeln!(f, "| none | {programs} | {wrong} | {refused} | {rejected} |")?;
        for kind in Kind::ALL {
            let all = self.sum(|kinds| kinds.contains(kind));
            let alone = self.sum(|kinds| kinds.iter().eq([kind]));
            if all.programs > 0 {
                write!(f, "| {kind:?} | {} ({}) | {} ({}) ", all.programs, alone.programs, all.wrong, alone.wrong)?;
                writeln!(f, "| {} ({}) | {} ({}) |", all.refused, alone.refused, all.rejected, alone.rejected)?;
            }
        }
        writeln!(f, "\n| Refusal | Programs | First seed |\n|---|--:|--:|")?;
        self.refusals
            .iter()
            .try_for_each(|(message, seeds)| writeln!(f, "| {message} | {} | {} |", seeds.len(), seeds[0]))
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Fault { kind, summary, detail } = &self.fault;
        let (count, seeds) = (self.seeds.len(), &self.seeds[..self.seeds.len().min(8)]);
        writeln!(f, "## {:?} {kind:?}: {summary}\n", self.program.kinds())?;
        writeln!(f, "{count} programs, such as seeds {seeds:?}. Edition {}.\n", self.program.edition.year())?;
        let dialect = if *kind == FaultKind::Tester { Dialect::Plain } else { self.dialect };
        writeln!(f, "```rust\n{}```\n\n```text\n{}\n```", print::items(&self.program, dialect), detail.trim_end())
    }
}
