//! An untyped lambda calculus: a staged interpreter, a compiler to Rust, and the Lambdamix
//! specialiser. See docs/lambda.md.

#[path = "../common/mod.rs"]
mod common;

mod annotate;
mod check;
mod compile;
mod constraints;
mod datum;
mod frame;
mod interpret;
mod lift;
mod parse;
mod print;
mod specialize;
mod syntax;
mod text;
mod value;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod unsplit;

use common::arguments::{divide, unknown_option};
use common::driver::Language;
use common::error::Error;
use datum::Datum;
use specialize::{assumptions, specialize};
use std::process::ExitCode;

const USAGE: &str = "\
usage: lambda [FILE [NAME=CONSTANT...] [OPTION]]

Runs the term in FILE, with the given values for its free variables. With no FILE, demonstrates.

  --rust        print a Rust program that takes the variables with no value, as integers
  --specialize  print the residual term; the variables with no value are dynamic
  --annotate    print the two-level term that the specialiser follows
  --check       check the underlines and lifts as FILE has them
  --quote       print the term as a constant for the self-interpreter";

const POWER: &str = include_str!("programs/power.lam");

const LAMBDA: Language = Language { usage: USAGE, demonstrate, run };

fn main() -> ExitCode {
    LAMBDA.main()
}

fn demonstrate() -> Result<String, Error> {
    let power = parse::program(POWER)?;
    let known = [("n", Datum::Int(5))];
    let annotated = annotate::annotate(&power, &assumptions(&power, &known));
    let residual = specialize(&power, &known)?;
    let value = interpret::run(&residual, &[("x", Datum::Int(3))])?;
    Ok(format!(
        "power:      {power}\n\
         annotated:  {annotated}\n\
         with n = 5: {residual}\n\
         with x = 3: {value}"
    ))
}

fn run(text: &str, arguments: &[String]) -> Result<String, Error> {
    let term = parse::program(text)?;
    let (options, inputs) = divide(arguments, &term.free_variables(), parse::input)?;
    let assumptions = assumptions(&term, &inputs);
    match options[..] {
        [] => interpret::run(&term, &inputs),
        ["--rust"] => compile::to_rust(text, &term, &inputs),
        ["--specialize"] => text::whole(&specialize(&term, &inputs)?),
        ["--annotate"] => Ok(annotate::annotate(&term, &assumptions).to_string()),
        ["--check"] => check::check(&term, &assumptions).map(|()| "well annotated".to_owned()),
        ["--quote"] => Ok(term.given(&inputs).closed().quote().to_string()),
        [option] => Err(unknown_option(option)),
        _ => Err(Error::new("give one option at most")),
    }
}
