//! Tests a range of seeds, and gathers the faults by their likely cause.

use std::fmt::{self, Display, Formatter};
use std::io;
use std::ops::Range;

use crate::ast::Program;
use crate::judge::{judge, Fault, FaultKind, Tally};
use crate::mode::{Feature, Mode};
use crate::toolchain::Toolchain;
use crate::{generate, print, shrink};

/// How many programs are compiled together.
const BATCH: usize = 100;

/// Faults that resemble each other, and the smallest program that shows one.
pub struct Finding {
    pub fault: Fault,
    pub program: Program,
    /// The first is the seed of `program`.
    pub seeds: Vec<u64>,
}

pub struct Report {
    pub mode: Mode,
    pub programs: usize,
    pub tally: Tally,
    pub findings: Vec<Finding>,
}

impl Report {
    /// Tests the programs of `seeds`, and calls `progress` after each batch.
    pub fn gather(
        toolchain: &Toolchain,
        mode: Mode,
        seeds: Range<u64>,
        excluded: &[Feature],
        mut progress: impl FnMut(&Report),
    ) -> io::Result<Report> {
        let mut report = Report { mode, programs: 0, tally: Tally::default(), findings: Vec::new() };
        for first in seeds.clone().step_by(BATCH) {
            let batch = (first..seeds.end).take(BATCH);
            let programs: Vec<Program> = batch.clone().map(|seed| generate::program(mode, seed, excluded)).collect();
            let verdicts = judge(toolchain, mode, &programs)?;
            for ((seed, program), verdict) in batch.zip(programs).zip(verdicts) {
                report.programs += 1;
                match verdict {
                    Ok(tally) => {
                        report.tally.refused += tally.refused;
                        report.tally.early_sites += tally.early_sites;
                        report.tally.kept_early += tally.kept_early;
                    }
                    Err(fault) => report.add(Finding { fault, program, seeds: vec![seed] }),
                }
            }
            progress(&report);
        }
        Ok(report)
    }

    fn add(&mut self, mut new: Finding) {
        let Some(old) = self.findings.iter_mut().find(|old| old.fault.resembles(&new.fault)) else {
            return self.findings.push(new);
        };
        if new.program.nodes().len() < old.program.nodes().len() {
            std::mem::swap(old, &mut new);
        }
        old.seeds.append(&mut new.seeds);
    }
}

impl Finding {
    pub fn shrink(self, toolchain: &Toolchain, mode: Mode) -> io::Result<Finding> {
        let (program, fault) = shrink::shrink(toolchain, mode, self.program, self.fault)?;
        Ok(Finding { fault, program, seeds: self.seeds })
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let failed: usize = self.findings.iter().map(|finding| finding.seeds.len()).sum();
        write!(f, "{:?}: {} programs, {failed} failed", self.mode, self.programs)?;
        let Tally { refused, early_sites, kept_early } = self.tally;
        match self.mode {
            Mode::Mutation => write!(f, ", {refused} refused with an error"),
            Mode::Infer => {
                write!(f, ", {refused} refused, {kept_early} of {early_sites} stage-1 sites kept at stage 1")
            }
            _ => Ok(()),
        }
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Fault { kind, summary, detail } = &self.fault;
        let (count, seeds) = (self.seeds.len(), &self.seeds[..self.seeds.len().min(8)]);
        writeln!(f, "## {kind:?}: {summary}\n")?;
        writeln!(f, "{count} programs, such as seeds {seeds:?}. Edition {}.\n", self.program.edition.year())?;
        let form = if *kind == FaultKind::Tester { print::plain } else { print::marked };
        let source = form(&self.program);
        writeln!(f, "```rust\n{}```\n\n```text\n{}\n```", print::without_driver(&source), detail.trim_end())
    }
}
