//! Compares what a split program did with what the plain one did.

use std::io;

use super::print::{self, Dialect};
use super::program::Program;
use crate::batch::{self, Module, Outcome};
use crate::judge::{compare, compiled, Fault, FaultKind};
use crate::toolchain::{Diagnostic, Toolchain};

#[derive(Clone, Debug)]
pub enum Verdict {
    Same,
    /// The macro's own message, without the names that it quotes.
    Refused(String),
    /// An error that is not the macro's own has the kind `Rejected`.
    Faulty(Fault),
}

/// Compiles and runs the programs in one batch without the attribute, and one in `dialect`.
pub fn judge(toolchain: &Toolchain, dialect: Dialect, programs: &[Program]) -> io::Result<Vec<Verdict>> {
    let (plain, split) = (run(toolchain, programs, Dialect::Plain)?, run(toolchain, programs, dialect)?);
    Ok(plain.iter().zip(&split).map(|(plain, split)| verdict(plain, split)).collect())
}

pub fn run(toolchain: &Toolchain, programs: &[Program], dialect: Dialect) -> io::Result<Vec<Outcome>> {
    let module = |program: &Program| Module { edition: program.edition, source: print::module(program, dialect) };
    batch::run(toolchain, &programs.iter().map(module).collect::<Vec<_>>())
}

pub fn verdict(plain: &Outcome, split: &Outcome) -> Verdict {
    if let Err(fault) = check_oracle(plain) {
        return Verdict::Faulty(Fault { kind: FaultKind::Tester, ..fault });
    }
    match (compiled(split), split.errors.iter().find(|error| is_the_macros_own(error))) {
        (Err(Fault { kind: FaultKind::Rejected, .. }), Some(refusal)) => {
            Verdict::Refused(Fault::of_diagnostic(FaultKind::Rejected, refusal).summary)
        }
        (Err(fault), _) => Verdict::Faulty(fault),
        (Ok(()), _) => compare(&plain.records, &split.records).map_or_else(Verdict::Faulty, |()| Verdict::Same),
    }
}

/// The plain form must compile and end. It must not overflow either, since stage 1 might do that first.
fn check_oracle(plain: &Outcome) -> Result<(), Fault> {
    compiled(plain)?;
    match plain.records.iter().find(|record| record.label == "crash" || record.result.contains("overflow")) {
        Some(record) => {
            Err(Fault { kind: FaultKind::Tester, summary: record.result.clone(), detail: record.to_string() })
        }
        None => Ok(()),
    }
}

/// Nothing in rustc's output marks an error as a macro's, so this goes by the words that only `staged` uses.
fn is_the_macros_own(error: &Diagnostic) -> bool {
    const WORDS: [&str; 6] = ["help:", "stage 1", "stage 2", "stage-1", "stage-2", "held value"];
    WORDS.iter().any(|word| error.message.contains(word))
}
