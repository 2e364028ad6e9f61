//! With `memo`, a bytecode interpreter splits into a control-flow graph and a loop that walks it.
//!
//! `cargo run -p staged-examples --example bytecode [FILE INPUT…]` runs the program in FILE on each
//! whole number, or `collatz.txt` on a few. `program.rs` describes the text form.

#[path = "../common/mod.rs"]
mod common;
mod machine;
mod program;

use common::driver::Language;
use common::error::Error;
use machine::{run, Registers};
use program::{ParseError, Program};
use std::process::ExitCode;

const COLLATZ: &str = include_str!("collatz.txt");

const COMMAND: Language = Language {
    usage: "usage: bytecode [FILE INPUT...]\n\n\
            Runs the program in FILE once for each INPUT, a whole number that arrives in r0.",
    demonstrate: || results(COLLATZ, &["1", "10", "1000", "10000"].map(String::from)),
    run: results,
};

fn main() -> ExitCode {
    COMMAND.main()
}

fn results(text: &str, inputs: &[String]) -> Result<String, Error> {
    let program: Program = text.parse().map_err(|error| locate(error, text))?;
    let graph = run::try_stage1(&program, 0).map_err(|limit| Error::new(limit.to_string()))?;
    if inputs.is_empty() {
        return Err(Error::new("give an input after the file's name"));
    }
    let result = |input: &String| match input.parse() {
        Ok(r0) => Ok(format!("{r0} -> {}\n", graph.stage2(&mut Registers::with_input(r0)))),
        Err(_) => Err(Error::new(format!("the input `{input}` is not a whole number of 64 bits"))),
    };
    inputs.iter().map(result).collect()
}

fn locate(ParseError { line, problem }: ParseError, text: &str) -> Error {
    let lines_before = text.split_inclusive('\n').take(line - 1);
    Error::at(lines_before.map(str::len).sum(), problem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn split_and_unsplit_count_collatz_steps() {
        let program: Program = COLLATZ.parse().unwrap();
        let graph = run::stage1(&program, 0);
        for (input, steps) in [(0, 0), (1, 0), (3, 8), (6, 23)] {
            assert_eq!(graph.stage2(&mut Registers::with_input(input)), steps);
            assert_eq!(run(&program, 0, &mut Registers::with_input(input)), steps);
        }
    }

    #[test]
    fn a_long_run_needs_no_stack() {
        let graph = run::stage1(&COLLATZ.parse().unwrap(), 0);
        assert_eq!(graph.stage2(&mut Registers::with_input(1000)), 59_542);
    }

    #[test]
    fn code_that_cannot_be_reached_leaves_no_node() {
        let graph = |text: &str| run::stage1(&text.parse().unwrap(), 0);
        assert_eq!(graph("return r0\nset r1 5\nreturn r1"), graph("return r0"));
    }

    #[test]
    fn the_command_line_runs_each_input_and_locates_mistakes() {
        let square = "mul r1 r0 r0\nreturn r1";
        assert_eq!(COMMAND.answer(square, &["3", "-4"]), "3 -> 9\n-4 -> 16\n");
        assert_eq!(COMMAND.answer("\nhalt", &["1"]), "2:1: error: unknown instruction `halt`");
    }

    #[test]
    fn a_mistake_is_reported_with_its_line() {
        for (text, message) in [
            ("\n# hello\npush r1", "line 3: unknown instruction `push`"),
            ("add r1 r2", "line 1: `add` takes three registers"),
            ("return r256", "line 1: `r256` is not a register; they are r0 to r255"),
            ("set r1 1.5", "line 1: `1.5` is not a whole number of 64 bits"),
            ("a:\na: return r0", "line 2: the label `a` is defined twice"),
            ("set r1 1\njump b", "line 2: there is no label `b`"),
            ("jump b\nb:", "line 1: no instruction follows `b:`"),
            ("\nset r1 1", "line 2: a program must end with `return` or `jump`"),
        ] {
            assert_eq!(text.parse::<Program>().unwrap_err().to_string(), message);
        }
    }
}
