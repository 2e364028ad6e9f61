//! A compiled lambda term. Give its inputs as NAME=INTEGER.
//!
//! `lambda --rust` prints this `main`, then `program`, `INPUTS`, `TEXT` and the modules that they use.

// A term needs only some of the base functions, and may use no variable.
#![allow(dead_code, unused_imports, unused_variables)]
// Each abstraction inside another is a level to rustc.
#![recursion_limit = "4096"]

use common::arguments::divide;
use common::error::{Error, Offset};
use common::source::Source;
use common::stack::with_deep_stack;
use datum::{Computed, Datum};
use frame::Frame;
use std::process::ExitCode;
use value::{Outcome, Value};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
    match with_deep_stack(|| run(&arguments)) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", Source::new("term", TEXT).report(&error));
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Result<String, Error> {
    let integer = |text: &str| text.parse::<i64>().map_err(|_| Error::new("expected a 64-bit integer"));
    let (options, given) = divide(arguments, INPUTS, integer)?;
    if let Some(option) = options.first() {
        return Err(Error::new(format!("there is no option `{option}`; give the inputs as NAME=INTEGER")));
    }
    let input = |name: &&str| match given.iter().find(|(known, _)| known == name) {
        Some(&(_, n)) => Ok(Value::Const(Datum::Int(n))),
        None => Err(Error::new(format!("`{name}` has no value; pass {name}=INTEGER"))),
    };
    let values: Vec<Value> = INPUTS.iter().map(input).collect::<Result<_, _>>()?;
    text::whole(&program(&Frame::Outermost(&values)).map_err(|fault| *fault)?)
}
