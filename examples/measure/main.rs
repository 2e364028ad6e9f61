//! A language of measures: a type checker, a lazy partial evaluator and a staged weighted sampler.
//! See docs/measure.md.

#[path = "../common/mod.rs"]
mod common;

mod check;
mod estimate;
mod heap;
mod parse;
mod particle;
mod print;
mod sample;
mod simplify;
mod syntax;
mod value;

#[cfg(test)]
mod tests;

use common::arguments::{divide, missing_input, unknown_option};
use common::driver::Language;
use common::error::Error;
use estimate::{estimate, Estimate, Settings};
use sample::sampler;
use simplify::{simplify, TooLarge, MAX_STEPS};
use std::num::{NonZeroU32, ParseIntError};
use std::process::ExitCode;
use std::rc::Rc;
use std::str::FromStr;
use syntax::{Name, Term};

const USAGE: &str = "\
usage: measure [FILE [NAME=TERM...] [OPTION...]]

Estimates the mass and the means of the measure in FILE, with the given values for its free
variables. With no FILE, demonstrates.

  --samples=N  how many samples to draw (100000)
  --seed=N     the seed of the random numbers (0)
  --simplify   print the simplified program instead; variables with no value stay free";

const GAUSSIAN: &str = include_str!("programs/gaussian.msr");

const DEFAULTS: Settings = Settings { samples: 100_000, seed: 0 };

const MEASURE: Language = Language { usage: USAGE, demonstrate, run };

fn main() -> ExitCode {
    MEASURE.main()
}

fn demonstrate() -> Result<String, Error> {
    let program = parse::program(GAUSSIAN)?;
    let ty = check::program(&program, &[])?;
    let simplified = simplified(&program)?;
    let mass = sample(&program, &[], DEFAULTS)?.mass().value;
    Ok(format!(
        "program:    {program}\n\
         type:       {ty}\n\
         simplified: {simplified}\n\
         mass:       {mass:.2}"
    ))
}

fn run(text: &str, arguments: &[String]) -> Result<String, Error> {
    let program = parse::program(text)?;
    let read = |text: &str| parse::program(text).and_then(|term| check::input(&term).map(|()| term));
    let (options, inputs) = divide(arguments, &program.free_variables(), read)?;
    let mut settings = DEFAULTS;
    for &option in &options {
        match option.split_once('=').unwrap_or((option, "")) {
            ("--samples", text) => settings.samples = number::<NonZeroU32>(option, text)?.get(),
            ("--seed", text) => settings.seed = number(option, text)?,
            _ if option == "--simplify" => {}
            _ => return Err(unknown_option(option)),
        }
    }
    let ty = check::program(&program, &inputs)?;
    if options.contains(&"--simplify") {
        return Ok(simplified(&program.given(&inputs))?.to_string());
    }
    Ok(format!("type: {ty}\n{}", sample(&program, &inputs, settings)?))
}

fn number<T: FromStr<Err = ParseIntError>>(option: &str, text: &str) -> Result<T, Error> {
    (text.parse()).map_err(|why| Error::new(format!("in `{option}`: {why}; try --help")))
}

fn simplified(program: &Term) -> Result<Rc<Term>, Error> {
    simplify(program).map_err(|TooLarge| {
        let advice = "it can still be sampled as it stands";
        Error::new(format!("simplifying this takes over {MAX_STEPS} steps; {advice}"))
    })
}

/// Stage 1 once, and stage 2 for every sample. `program` must be well typed with `inputs`.
fn sample(program: &Rc<Term>, inputs: &[(&str, Rc<Term>)], settings: Settings) -> Result<Estimate, Error> {
    let names: Vec<Name> = inputs.iter().map(|&(name, _)| name.into()).collect();
    let mut uses = program.first_uses().into_iter();
    if let Some((name, at)) = uses.find(|&(name, _)| !names.contains(&name.into())) {
        return Err(missing_input(name, at));
    }
    let values = inputs.iter().map(|(_, term)| sample::value(term, &[], &[]));
    let boundary = sampler::stage1(program, &names);
    estimate(settings, values.collect(), |particle| boundary.stage2(particle))
}
