//! Compares what programs did with what they should have done.

use std::collections::HashSet;
use std::io;

use crate::ast::{Expr, Function, Kind, Op, Program, Recursion, Setting, Stage, Ty};
use crate::batch::{self, Module, Outcome};
use crate::mode::Mode;
use crate::support::LATE_INPUTS;
use crate::toolchain::{Diagnostic, Toolchain};
use crate::transcript::{is_drop, site, Record};
use crate::{print, reference};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The plain form does not compile or does not do what the reference interpreter says: the
    /// fault is the tester's own.
    Tester,
    MacroPanic,
    Rejected,
    /// A panic, a stack overflow or a hang at run time.
    Crash,
    WrongResult,
    WrongEvents,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    /// The same for faults that probably have one cause.
    pub summary: String,
    pub detail: String,
}

impl Fault {
    pub fn resembles(&self, other: &Fault) -> bool {
        self.kind == other.kind && self.summary == other.summary
    }

    pub(crate) fn of_diagnostic(kind: FaultKind, diagnostic: &Diagnostic) -> Fault {
        // Names and types differ from program to program.
        let wording: Vec<&str> = diagnostic.message.lines().next().unwrap_or_default().split('`').step_by(2).collect();
        let summary = format!("{} {}", diagnostic.code, wording.join("_")).trim().to_owned();
        Fault { kind, summary, detail: diagnostic.rendered.clone() }
    }
}

/// What a program that passed adds to a run's figures.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Mutants that the compiler refused, or programs that inference may refuse.
    pub refused: usize,
    /// Under `infer`: the sites marked as stage 1 that the plain function reached.
    pub early_sites: usize,
    /// Those of them that never ran at stage 2.
    pub kept_early: usize,
}

pub type Verdict = Result<Tally, Fault>;

/// Compiles and runs the programs in one batch.
pub fn judge(toolchain: &Toolchain, mode: Mode, programs: &[Program]) -> io::Result<Vec<Verdict>> {
    let run = |form: fn(&Program) -> String| {
        let module = |program: &Program| Module { edition: program.edition, source: form(program) };
        batch::run(toolchain, &programs.iter().map(module).collect::<Vec<_>>())
    };
    let (plain, marked) = (run(print::plain)?, run(print::marked)?);
    let cases = programs.iter().zip(&plain).zip(&marked);
    let mut verdicts: Vec<Verdict> = cases
        .map(|((program, plain), marked)| {
            check_plain(program, plain)?;
            match mode {
                Mode::Mutation => check_mutant(program, marked),
                _ => check_marked(program, plain, marked),
            }
        })
        .collect();
    if mode == Mode::Residual {
        let passed: Vec<usize> = (0..programs.len()).filter(|&index| verdicts[index].is_ok()).collect();
        let modules: Vec<Module> =
            passed.iter().map(|&index| residual_module(&programs[index], &marked[index])).collect();
        for ((&index, module), residual) in passed.iter().zip(&modules).zip(batch::run(toolchain, &modules)?) {
            if let Err(mut fault) = check_residual(&programs[index], &plain[index], &marked[index], &residual) {
                fault.summary = format!("residual source: {}", fault.summary);
                fault.detail = format!("{}\n{}", fault.detail, module.source);
                verdicts[index] = Err(fault);
            }
        }
    }
    Ok(verdicts)
}

/// Checks the reference interpreter against rustc.
pub fn check_plain(program: &Program, plain: &Outcome) -> Result<(), Fault> {
    let expected = reference::plain(program).unwrap_or_default();
    let checked = compiled(plain).and_then(|()| compare(&expected, &plain.records));
    checked.map_err(|fault| Fault { kind: FaultKind::Tester, ..fault })
}

fn check_marked(program: &Program, plain: &Outcome, marked: &Outcome) -> Verdict {
    if program.has(Setting::Infer) && is_rightly_refused(program, marked) {
        return Ok(Tally { refused: 1, ..Tally::default() });
    }
    compiled(marked)?;
    let expected = reference::split(program).unwrap_or_default();
    let (unsplit, mut split): (Vec<Record>, Vec<Record>) =
        marked.records.iter().cloned().partition(|record| record.label == "plain");
    split.retain(|record| record.label != "source");
    let tally = if program.has(Setting::Infer) {
        check_inferred(program, &expected, &plain.records, &split)?
    } else {
        compare(&promised(program, expected), &promised(program, split))?;
        Tally::default()
    };
    if program.has(Setting::Unsplit) {
        compare(&plain.records, &unsplit)?;
    }
    no_new_warning(program, plain, marked, |old, new| old.code == new.code && subject(old) == subject(new))?;
    Ok(tally)
}

/// Leaves out of the records what the program's options leave open.
fn promised(program: &Program, mut records: Vec<Record>) -> Vec<Record> {
    let (early, temporaries) = (early_sites(program), early_temporaries(program));
    let has_nodes = program.functions.iter().any(|function| function.recursion != Recursion::None);
    for record in &mut records {
        // Stage 1 may drop a temporary before its statement ends, but still exactly once.
        record.events.sort_by_key(|event| (is_drop(event) && temporaries.contains(site(event))).then(|| event.clone()));
        // `memo` runs stage-1 code in any order, and `generalize` runs some of it at stage 2.
        if program.has(Setting::Generalize) || (program.is_memoized() && record.label == "stage1") {
            record.events.retain(|event| !early.contains(site(event)));
        }
        // Nodes lie children first, and drop what they hold in that order, but each value exactly once.
        if has_nodes && record.label == "boundary" {
            record.events.sort();
        }
        // `tail` drops locals sooner, but each still exactly once.
        if program.has(Setting::Tail) && record.label == "stage2" {
            record.events.sort_by_key(|event| is_drop(event).then(|| event.clone()));
        }
    }
    records
}

/// The sites that the markers put at stage 1.
fn early_sites(program: &Program) -> HashSet<String> {
    let nodes = program.functions.iter().flat_map(|function| function.body.nodes_with_stages(Stage::One));
    nodes
        .filter_map(|(node, stage)| match node.kind {
            Kind::Op(Op::Event(site) | Op::NewGuard(site)) if stage == Stage::One => Some(site.to_string()),
            _ => None,
        })
        .collect()
}

/// The sites of the stage-1 guards that live only as temporaries.
fn early_temporaries(program: &Program) -> HashSet<String> {
    let nodes = program.functions.iter().flat_map(|function| function.body.nodes_with_stages(Stage::One));
    let peeks = nodes.filter(|(node, stage)| *stage == Stage::One && node.kind == Kind::Op(Op::Peek));
    peeks
        .filter_map(|(peek, _)| match peek.parts[0].kind {
            Kind::Op(Op::NewGuard(site)) => Some(site.to_string()),
            _ => None,
        })
        .collect()
}

/// Inference puts what is in doubt at stage 2. Where a signature promises that very thing at stage 1,
/// as a result or a failure, it can only refuse. It may also ask for the type of a held value.
fn is_rightly_refused(program: &Program, inferred: &Outcome) -> bool {
    const REFUSALS: [&str; 3] =
        ["but it depends on stage 2", "cannot be made until stage 2", "stage 2 cannot end here"];
    let promises = |function: &Function| !matches!(function.result, Ty::Next(_)) && function.result != Ty::UNIT;
    let is_refusal = |error: &Diagnostic| REFUSALS.iter().any(|words| error.message.contains(words));
    inferred.errors.first().is_some_and(|error| {
        error.message.contains("cannot tell that this held value has type")
            || (program.functions.iter().any(promises) && is_refusal(error))
    })
}

/// Inference may choose the stages, so the results must be the plain function's, and stage 2 must
/// log what the plain function logs at the sites that stage 1 did not take.
fn check_inferred(program: &Program, marked: &[Record], plain: &[Record], inferred: &[Record]) -> Verdict {
    let logged = |records: &[Record], labels: &[&str]| -> HashSet<String> {
        let chosen = records.iter().filter(|record| labels.contains(&record.label.as_str()));
        chosen.flat_map(|record| &record.events).map(|event| site(event).to_owned()).collect()
    };
    // Speculation can fail the marked stage 1 where neither the plain function nor the inferred one fails.
    let by_early_input = |records: &[Record]| -> Vec<Vec<Record>> {
        records.split_inclusive(|record| matches!(record.label.as_str(), "boundary" | "failure")).map(results).collect()
    };
    let (speculated, actual) = (by_early_input(marked), by_early_input(inferred));
    let unsplit = by_early_input(&reference::plain_by_stage(program).unwrap_or_default());
    for (index, (speculated, unsplit)) in speculated.iter().zip(&unsplit).enumerate() {
        let actual = actual.get(index).map_or(&[][..], Vec::as_slice);
        compare(speculated, actual).or_else(|_| compare(unsplit, actual))?;
    }
    let taken = logged(inferred, &["stage1", "failure"]);
    // A site runs at both stages if one call of its function is split and another is not.
    let left_for_stage2 = |record: &Record| {
        let events = record.events.iter().filter(|event| !taken.contains(site(event)));
        Record::new("stage2", events.cloned().collect(), "")
    };
    let stage1 = inferred.iter().filter(|record| matches!(record.label.as_str(), "stage1" | "failure"));
    let completed = stage1.zip(plain.chunks(LATE_INPUTS)).filter(|(first, _)| first.label == "stage1");
    let mut stage2 = inferred.iter().filter(|record| record.label == "stage2");
    for (whole, actual) in completed.flat_map(|(_, runs)| runs).zip(&mut stage2) {
        compare(&[left_for_stage2(whole)], &[left_for_stage2(actual)])?;
    }
    let reached = &early_sites(program) & &logged(plain, &["plain"]);
    let kept_early = reached.difference(&logged(inferred, &["stage2"])).count();
    Ok(Tally { early_sites: reached.len(), kept_early, ..Tally::default() })
}

/// A mutant may be refused. If it is not, it gives the plain function's results, or those that
/// speculation gives where its markers now stand.
fn check_mutant(program: &Program, marked: &Outcome) -> Verdict {
    match compiled(marked) {
        Err(fault) if fault.kind == FaultKind::Rejected => return Ok(Tally { refused: 1, ..Tally::default() }),
        outcome => outcome?,
    }
    let actual = results(&marked.records);
    if reference::split(program).is_ok_and(|speculated| results(&speculated) == actual) {
        return Ok(Tally::default());
    }
    let unsplit = reference::plain_by_stage(program).unwrap_or_default();
    compare(&unsplit, &actual).map(|()| Tally::default())
}

fn residual_module(program: &Program, marked: &Outcome) -> Module {
    let printed = marked.records.iter().filter(|record| record.label == "source");
    let sources: Vec<(usize, String)> = printed
        .filter_map(|record| {
            let (early, bytes) = record.result.trim_matches(['(', ')']).split_once(", ")?;
            Some((early.parse().ok()?, String::from_utf8(serde_json::from_str(bytes).ok()?).ok()?))
        })
        .collect();
    Module { edition: program.edition, source: print::residual(program, &sources) }
}

fn check_residual(program: &Program, plain: &Outcome, marked: &Outcome, residual: &Outcome) -> Result<(), Fault> {
    compiled(residual)?;
    let stage2: Vec<Record> = marked.records.iter().filter(|record| record.label == "stage2").cloned().collect();
    compare(&stage2, &residual.records)?;
    no_new_warning(program, plain, residual, |old, new| old.code == new.code)
}

fn results(records: &[Record]) -> Vec<Record> {
    records.iter().map(|record| Record::new(&record.label, Vec::new(), &record.result)).collect()
}

pub(crate) fn compiled(outcome: &Outcome) -> Result<(), Fault> {
    let is_panic = |error: &&Diagnostic| ["panicked", "crashed"].iter().any(|word| error.message.contains(word));
    match (outcome.errors.iter().find(is_panic), outcome.errors.first()) {
        (Some(panic), _) => Err(Fault::of_diagnostic(FaultKind::MacroPanic, panic)),
        (None, Some(error)) => Err(Fault::of_diagnostic(FaultKind::Rejected, error)),
        (None, None) => Ok(()),
    }
}

/// rustc cannot tell that a variable is only written if a closure writes it. Where the closure has
/// become a loop it can, and is right.
fn is_write_in_closure(program: &Program, warning: &Diagnostic) -> bool {
    let closures = program.nodes().into_iter().filter(|node| matches!(node.kind, Kind::Closure(_)));
    let mut assignments = closures.flat_map(Expr::nodes).filter(|node| matches!(node.kind, Kind::Assign(_)));
    let is_subject =
        |place: &Expr| matches!(place.kind, Kind::Variable(variable) if subject(warning) == Some(variable.name));
    warning.code == "unused_variables" && assignments.any(|assignment| is_subject(assignment.parts[0].unmarked()))
}

/// The first name that a diagnostic quotes. One lint has several wordings for the same variable.
fn subject(diagnostic: &Diagnostic) -> Option<&str> {
    diagnostic.message.split('`').nth(1)
}

fn no_new_warning(
    program: &Program,
    plain: &Outcome,
    staged: &Outcome,
    same: fn(&Diagnostic, &Diagnostic) -> bool,
) -> Result<(), Fault> {
    // rustc reports nothing as unused in dead code, and what follows a stage-2 jump is alive at stage 1.
    let hides = |old: &Diagnostic, new: &Diagnostic| old.code == "unreachable_code" && new.code.starts_with("unused_");
    let is_new = |new: &&Diagnostic| !plain.warnings.iter().any(|old| same(old, new) || hides(old, new));
    match staged.warnings.iter().filter(is_new).find(|warning| !is_write_in_closure(program, warning)) {
        Some(warning) => Err(Fault::of_diagnostic(FaultKind::Warning, warning)),
        None => Ok(()),
    }
}

pub(crate) fn compare(expected: &[Record], actual: &[Record]) -> Result<(), Fault> {
    let length = expected.len().max(actual.len());
    let Some(index) = (0..length).find(|&index| expected.get(index) != actual.get(index)) else {
        return Ok(());
    };
    let missing = Record::new("nothing", Vec::new(), "");
    let (wanted, found) = (expected.get(index).unwrap_or(&missing), actual.get(index).unwrap_or(&missing));
    let without_drops =
        |record: &Record| -> Vec<String> { record.events.iter().filter(|event| !is_drop(event)).cloned().collect() };
    let (kind, summary) = match found.label.as_str() {
        "panic" | "crash" => (FaultKind::Crash, found.result.replace(char::is_numeric, "")),
        _ if (&wanted.label, &wanted.result) != (&found.label, &found.result) => {
            (FaultKind::WrongResult, wanted.label.clone())
        }
        label if without_drops(wanted) == without_drops(found) => (FaultKind::WrongEvents, format!("{label} drops")),
        label => (FaultKind::WrongEvents, label.to_owned()),
    };
    Err(Fault { kind, summary, detail: format!("record {index}\nexpected {wanted}\n   found {found}") })
}
