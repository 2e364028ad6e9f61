//! An interpreter as a compiler: `build.rs` specialises the bytecode interpreter to `program.txt`.
//!
//! `cargo run -p compiled-bytecode -- 10 50` runs the program on each whole number, and `--source` prints the Rust
//! that it became.

#[cfg(test)]
#[path = "../compiler.rs"]
mod compiler;
#[cfg(test)]
#[allow(dead_code)]
#[path = "../../common/error.rs"]
mod error;
#[allow(dead_code)]
#[path = "../../bytecode/machine.rs"]
mod machine;
#[allow(dead_code)]
#[path = "../../bytecode/program.rs"]
mod program;
#[cfg(test)]
#[allow(dead_code)]
#[path = "../../common/source.rs"]
mod source;

use machine::Registers;
use program::Register;
use std::io::{self, Write};
use std::process::ExitCode;

include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

const SOURCE: &str = include_str!(concat!(env!("OUT_DIR"), "/compiled.rs"));

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    match answer(&arguments).and_then(|text| io::stdout().write_all(text.as_bytes()).map_err(|error| error.to_string()))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn answer(arguments: &[String]) -> Result<String, String> {
    let result = |input: &String| match input.parse() {
        Ok(r0) => Ok(format!("{r0} -> {}\n", compiled(&mut Registers::with_input(r0)))),
        Err(_) => {
            Err(format!("`{input}` is not a whole number of 64 bits\nusage: compiled-bytecode [--source | INPUT...]"))
        }
    };
    match arguments {
        [] => ["1", "10", "50"].map(String::from).iter().map(result).collect(),
        [flag] if flag == "--source" => Ok(SOURCE.to_owned()),
        inputs => inputs.iter().map(result).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_compiled_program_agrees_with_the_interpreter() {
        let graph = machine::run::stage1(&include_str!("../program.txt").parse().unwrap(), 0);
        for input in [-1, 0, 1, 10, 200_000] {
            let interpreted = graph.stage2(&mut Registers::with_input(input));
            assert_eq!(compiled(&mut Registers::with_input(input)), interpreted);
        }
    }

    #[test]
    fn a_mistake_names_its_file_and_line() {
        let file = std::path::Path::new(env!("OUT_DIR")).join("mistake.txt");
        std::fs::write(&file, "set r1 1\n\njump nowhere\n").unwrap();
        let message = compiler::compile(&file).unwrap_err();
        assert!(message.ends_with("mistake.txt:3: there is no label `nowhere`"), "{message}");
    }
}
