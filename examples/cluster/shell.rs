//! The whole of `main`.

use std::fmt::Display;
use std::process::ExitCode;

/// Gives `run` the arguments, and prints its report or its error.
pub fn main<E: Display>(run: fn(&[&str]) -> Result<String, E>) -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(report) => {
            println!("{report}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
