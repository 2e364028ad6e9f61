//! A lazy functional-logic language with call-time choice, and a specialiser for it.
//!
//! `cargo run -p staged-examples --example logic [-- FILE [OPTION…]]`. See `docs/logic.md`.

#[path = "../common/mod.rs"]
mod common;
mod datum;
mod evaluator;
mod fault;
mod heap;
mod machine;
mod operator;
mod options;
mod parser;
mod printer;
mod resolve;
mod search;
mod specialiser;
mod syntax;
#[cfg(test)]
mod table1;
#[cfg(test)]
mod tests;
mod twice;

use common::driver::Language;
use common::error::Error;
use options::{Options, Task};
use search::{run, End, Limits, Query};
use specialiser::{specialise, Strategy};
use std::process::ExitCode;
use syntax::Program;

const SHARING: &str = include_str!("programs/sharing.curry");
const TABLE_1: &str = include_str!("programs/table1.curry");

const LOGIC: Language = Language { usage: options::USAGE, demonstrate, run: run_file };

fn main() -> ExitCode {
    LOGIC.main()
}

fn run_file(text: &str, arguments: &[String]) -> Result<String, Error> {
    let Options { task, strategy, limits } = Options::parse(arguments)?;
    let program = resolve::load(text)?;
    let has_main = program.functions.get("main").is_some_and(|main| main.arity == 0);
    let outcome = match task {
        Task::PrintResidual => return Ok(residual_text(&program, strategy)),
        _ if !has_main => return Err(Error::new("there is nothing to run; define `main = …`, with no parameters")),
        Task::RunSpecialised => run::stage1(&program, Some(strategy), "main").search(&[], limits),
        Task::RunOriginal => run::stage1(&program, None, "main").search(&[], limits),
        Task::RunUnsplit => Query::new(&[]).unsplit(&program, "main", limits),
    };
    let values = outcome.show(&program);
    match outcome.end {
        End::Fault(fault) if outcome.values.is_empty() => Err(Error { at: fault.place(), message: fault.to_string() }),
        End::Fault(fault) => Err(Error { at: fault.place(), message: format!("{fault}\nvalues so far: {values}") }),
        End::Exhausted { .. } | End::More => Ok(values),
    }
}

fn residual_text(program: &Program, strategy: Strategy) -> String {
    let residual = specialise(program, strategy);
    if residual.annotated.is_empty() {
        return "-- The program has no PEVAL.".to_owned();
    }
    let mut names = residual.program.reachable(residual.annotated);
    names.sort();
    let mut text = printer::definitions(&residual.program, &names);
    if residual.cut_short {
        text += "-- The specialiser reached its limits, and left the rest as it was written.\n";
    }
    text
}

fn demonstrate() -> Result<String, Error> {
    let strategy = Strategy::default();
    let residual_of = |program: &Program, name: &str| {
        let residual = specialise(program, strategy).program;
        printer::definitions(&residual, &residual.reachable([name.into()]))
    };
    let sharing = resolve::load(SHARING)?;
    let mut text = format!("{SHARING}\n");
    for (name, source) in [("doubleCoin", "double coin"), ("twoOnes", "take 2 ones"), ("twoDigits", "take 2 digits")] {
        let [original, specialised] = [None, Some(strategy)].map(|strategy| {
            let boundary = run::stage1(&sharing, strategy, name);
            boundary.search(&[], Limits::default()).show(&sharing)
        });
        text += &format!("{source} = {original}\n  specialised: {specialised}, from {}", residual_of(&sharing, name));
    }
    text += "\n-- `head (perm ys)`, specialised, builds no permutation:\n";
    Ok(text + &residual_of(&resolve::load(TABLE_1)?, "headPerm"))
}
