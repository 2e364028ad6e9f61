//! Compares the checkout with another version of `staged`, on the promises that outlast a release.
//!
//! *There* is the other version, the baseline. *Here* is the checkout.

mod baseline;
mod build;
mod difference;
pub mod probe;

use std::fmt::{self, Display, Formatter};
use std::io;
use std::ops::Range;

pub use baseline::{Baseline, Observed};
pub use build::{default_store, toolchain};
pub use difference::{Difference, Promise};

use crate::ast::{Edition, Program};
use crate::batch::{self, Module};
use crate::mode::{Feature, Mode};
use crate::toolchain::Toolchain;
use crate::{generate, print, support};

/// How many programs are compiled together, in two halves by edition.
const BATCH: usize = 250;

/// A program, and the source that both versions get.
pub struct Case {
    pub edition: Edition,
    pub source: String,
}

impl Case {
    pub fn new(program: &Program) -> Case {
        Case { edition: program.edition, source: print::probed(program) }
    }

    fn module(&self, stored: &[Option<String>]) -> Module {
        Module { edition: self.edition, source: print::with_stored(&self.source, stored) }
    }
}

/// Runs each case here on what it stored there, and tells how the two differ.
pub fn differences(toolchain: &Toolchain, cases: &[(&Case, &Observed)]) -> io::Result<Vec<Option<Difference>>> {
    let modules: Vec<Module> = cases.iter().map(|(case, there)| case.module(&there.stored())).collect();
    let outcomes = batch::run(toolchain, &modules)?;
    Ok(cases.iter().zip(&outcomes).map(|((_, there), here)| Difference::between(there, here)).collect())
}

/// Differences of one kind, and the smallest program that shows one.
pub struct Finding {
    pub difference: Difference,
    pub program: Program,
    /// The first is the seed of `program`.
    pub seeds: Vec<u64>,
}

pub struct Comparison {
    pub mode: Mode,
    pub programs: usize,
    /// The programs that compiled there.
    pub compiled: usize,
    /// Those of them with a boundary that was stored and loaded there.
    pub loaded: usize,
    pub findings: Vec<Finding>,
}

impl Comparison {
    /// Compares the programs of `seeds`, and calls `progress` after each batch.
    pub fn gather(
        baseline: &mut Baseline,
        toolchain: &Toolchain,
        mode: Mode,
        seeds: Range<u64>,
        excluded: &[Feature],
        mut progress: impl FnMut(&Comparison),
    ) -> io::Result<Comparison> {
        let mut comparison = Comparison { mode, programs: 0, compiled: 0, loaded: 0, findings: Vec::new() };
        for first in seeds.clone().step_by(BATCH) {
            let batch = (first..seeds.end).take(BATCH);
            let programs: Vec<Program> = batch.map(|seed| generate::program(mode, seed, excluded)).collect();
            let cases: Vec<Case> = programs.iter().map(Case::new).collect();
            let observed = baseline.observe(&cases)?;
            let (positions, compiled): (Vec<usize>, Vec<(&Case, &Observed)>) = (cases.iter().zip(&observed))
                .enumerate()
                .filter_map(|(position, (case, there))| Some((position, (case, there.as_ref()?))))
                .unzip();
            comparison.programs += programs.len();
            comparison.compiled += compiled.len();
            comparison.loaded += compiled.iter().filter(|(_, there)| there.has_loaded()).count();
            for (position, difference) in positions.into_iter().zip(differences(toolchain, &compiled)?) {
                if let Some(difference) = difference {
                    let (program, seeds) = (programs[position].clone(), vec![first + position as u64]);
                    comparison.add(Finding { difference, program, seeds });
                }
            }
            progress(&comparison);
        }
        Ok(comparison)
    }

    /// A baseline that compiles nothing proves nothing.
    pub fn passed(&self) -> bool {
        self.findings.is_empty() && self.compiled > 0
    }

    fn add(&mut self, mut new: Finding) {
        let Some(old) = self.findings.iter_mut().find(|old| old.difference.broken == new.difference.broken) else {
            return self.findings.push(new);
        };
        if new.program.nodes().len() < old.program.nodes().len() {
            std::mem::swap(old, &mut new);
        }
        old.seeds.append(&mut new.seeds);
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Comparison { mode, programs, compiled, loaded, findings } = self;
        let differing: usize = findings.iter().map(|finding| finding.seeds.len()).sum();
        write!(f, "{mode:?}: {programs} programs, {compiled} compiled there, {loaded} loaded there, {differing} differ")
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Difference { broken, detail } = &self.difference;
        let (count, seeds) = (self.seeds.len(), &self.seeds[..self.seeds.len().min(8)]);
        writeln!(f, "## {broken:?}\n")?;
        writeln!(f, "{count} programs, such as seeds {seeds:?}. Edition {}.\n", self.program.edition.year())?;
        let source = print::marked(&self.program);
        writeln!(f, "```rust\n{}```\n\n```text\n{}\n```", print::without_driver(&source), detail.trim_end())
    }
}
