//! Tests a range of seeds, and counts what became of each kind.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::io;
use std::ops::Range;

use super::generate;
use super::judge::{judge, Verdict, Work};
use super::print::{self, Dialect};
use super::program::{Kind, Program};
use crate::judge::{Fault, FaultKind};
use crate::plain::program::Node;
use crate::plain::shrink::shrink_body;
use crate::toolchain::Toolchain;

/// How many programs are judged together. About half of them have each edition.
const BATCH: usize = 200;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub programs: usize,
    pub rejected: usize,
    /// Compiled, and differed from the plain function.
    pub wrong: usize,
    /// In the programs that passed.
    pub work: Work,
}

/// Faults that resemble each other, and the simplest program that shows one.
pub struct Finding {
    pub fault: Fault,
    pub program: Program,
    /// The first is the seed of `program`.
    pub seeds: Vec<u64>,
}

#[derive(Default)]
pub struct Report {
    pub total: Counts,
    pub by_kind: BTreeMap<Kind, Counts>,
    pub findings: Vec<Finding>,
}

impl Counts {
    fn add(&mut self, verdict: &Verdict) {
        self.programs += 1;
        match verdict {
            Ok(work) => self.work += *work,
            Err(fault) if is_at_run_time(fault) => self.wrong += 1,
            Err(_) => self.rejected += 1,
        }
    }
}

impl Report {
    /// Tests the programs of `seeds`, and calls `progress` after each batch.
    pub fn gather(
        toolchain: &Toolchain,
        seeds: Range<u64>,
        excluded: &[Kind],
        mut progress: impl FnMut(Counts),
    ) -> io::Result<Report> {
        let (mut report, mut failures) = (Report::default(), Vec::new());
        for first in seeds.clone().step_by(BATCH) {
            let batch = (first..seeds.end).take(BATCH);
            let programs: Vec<Program> = batch.clone().map(|seed| generate::program(seed, excluded)).collect();
            let verdicts = judge(toolchain, &programs)?;
            for ((seed, program), verdict) in batch.zip(programs).zip(verdicts) {
                report.total.add(&verdict);
                program.kinds().into_iter().for_each(|kind| report.by_kind.entry(kind).or_default().add(&verdict));
                failures.extend(verdict.err().map(|fault| Finding { fault, program, seeds: vec![seed] }));
            }
            progress(report.total);
        }
        report.findings = group(failures);
        Ok(report)
    }
}

/// Puts each failure down to a simpler one that fails alike. At run time that must be with some of its kinds.
fn group(mut failures: Vec<Finding>) -> Vec<Finding> {
    failures.sort_by_cached_key(|failure| (failure.program.kinds().len(), failure.program.size()));
    let mut findings: Vec<Finding> = Vec::new();
    for mut failure in failures {
        let explains = |simpler: &&mut Finding| {
            simpler.fault.resembles(&failure.fault)
                && (!is_at_run_time(&failure.fault) || simpler.program.kinds().is_subset(&failure.program.kinds()))
        };
        match findings.iter_mut().find(explains) {
            Some(finding) => finding.seeds.append(&mut failure.seeds),
            None => findings.push(failure),
        }
    }
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.seeds.len()));
    findings
}

fn is_at_run_time(fault: &Fault) -> bool {
    matches!(fault.kind, FaultKind::Crash | FaultKind::WrongResult)
}

impl Finding {
    pub fn shrink(self, toolchain: &Toolchain) -> io::Result<Finding> {
        let Finding { mut fault, program, seeds } = self;
        let with_body = |body: &Node<Kind>| Program { body: body.clone(), ..program };
        let body = shrink_body(program.body.clone(), |bodies| {
            let verdicts = judge(toolchain, &bodies.iter().map(with_body).collect::<Vec<_>>())?;
            let mut faults =
                verdicts.into_iter().enumerate().filter_map(|(index, verdict)| Some((index, verdict.err()?)));
            Ok(faults.find(|(_, new)| new.resembles(&fault)).map(|(index, new)| {
                fault = new;
                index
            }))
        })?;
        Ok(Finding { fault, program: with_body(&body), seeds })
    }
}

impl Display for Counts {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Counts { programs, rejected, wrong, work } = self;
        write!(f, "Late: {programs} programs, {wrong} wrong, {rejected} not compiled; ")?;
        write!(f, "{:.1}% of {} early calls stayed early", work.share() * 100.0, work.calls)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}\n", self.total)?;
        writeln!(
            f,
            "| Kind | Programs | Wrong | Not compiled | Early calls | Stayed early |\n|---|--:|--:|--:|--:|--:|"
        )?;
        self.by_kind.iter().try_for_each(|(kind, Counts { programs, rejected, wrong, work })| {
            writeln!(
                f,
                "| {kind:?} | {programs} | {wrong} | {rejected} | {} | {:.0}% |",
                work.calls,
                work.share() * 100.0
            )
        })
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Fault { kind, summary, detail } = &self.fault;
        let (count, seeds) = (self.seeds.len(), &self.seeds[..self.seeds.len().min(8)]);
        writeln!(f, "## {:?} {kind:?}: {summary}\n", self.program.kinds())?;
        writeln!(f, "{count} programs, such as seeds {seeds:?}. Edition {}.\n", self.program.edition.year())?;
        let dialect = if *kind == FaultKind::Tester { Dialect::Plain } else { Dialect::Late };
        writeln!(f, "```rust\n{}```\n\n```text\n{}\n```", print::items(&self.program, dialect), detail.trim_end())
    }
}
