//! The options that follow the file's name.

use super::search::Limits;
use super::specialiser::{Abstraction, Strategy, Unfolding};
use crate::common::arguments::unknown_option;
use crate::common::error::Error;
use std::str::FromStr;

pub const USAGE: &str = "\
usage: logic [FILE [OPTION…]]

Prints the values of the program's `main`. With no file, runs a demonstration.

  --unfold=none|one|each|all       which calls one unfolding takes (one)
  --abstract=none|size|embedding   when to generalise (embedding)
  --original                       ignore PEVAL
  --unsplit                        ignore PEVAL, and use the unsplit evaluator
  --residual                       print the specialised functions, and run nothing
  --values=N                       stop after N values (1000)
  --steps=N                        give up after N steps (100000000)";

pub const UNFOLDINGS: [(&str, Unfolding); 4] =
    [("none", Unfolding::None), ("one", Unfolding::One), ("each", Unfolding::Each), ("all", Unfolding::All)];

pub const ABSTRACTIONS: [(&str, Abstraction); 3] =
    [("none", Abstraction::None), ("size", Abstraction::Size), ("embedding", Abstraction::Embedding)];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Task {
    #[default]
    RunSpecialised,
    RunOriginal,
    RunUnsplit,
    PrintResidual,
}

#[derive(Default)]
pub struct Options {
    pub task: Task,
    pub strategy: Strategy,
    pub limits: Limits,
}

impl Options {
    pub fn parse(arguments: &[String]) -> Result<Options, Error> {
        let mut options = Options::default();
        for argument in arguments {
            let (name, value) = argument.split_once('=').unwrap_or((argument, ""));
            match (name, value) {
                ("--unfold", _) => options.strategy.unfolding = choose(name, value, &UNFOLDINGS)?,
                ("--abstract", _) => options.strategy.abstraction = choose(name, value, &ABSTRACTIONS)?,
                ("--values", _) => options.limits.values = number(name, value)?,
                ("--steps", _) => options.limits.steps = number(name, value)?,
                ("--original", "") => options.set_task(Task::RunOriginal)?,
                ("--unsplit", "") => options.set_task(Task::RunUnsplit)?,
                ("--residual", "") => options.set_task(Task::PrintResidual)?,
                _ => return Err(unknown_option(argument)),
            }
        }
        Ok(options)
    }

    fn set_task(&mut self, task: Task) -> Result<(), Error> {
        if ![task, Task::default()].contains(&self.task) {
            return Err(Error::new("give only one of `--original`, `--unsplit` and `--residual`"));
        }
        self.task = task;
        Ok(())
    }
}

fn choose<T: Copy>(option: &str, value: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    let chosen = choices.iter().find(|(name, _)| *name == value);
    chosen.map(|(_, choice)| *choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        Error::new(format!("write `{option}={}`", names.join("|")))
    })
}

fn number<T: FromStr>(option: &str, value: &str) -> Result<T, Error> {
    (value.parse()).map_err(|_| Error::new(format!("write `{option}=N`, with a whole number for N")))
}
