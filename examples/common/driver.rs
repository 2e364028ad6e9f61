//! The command line: `LANGUAGE [FILE [ARGUMENT…]]`.

use super::error::Error;
use super::source::Source;
use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

pub use super::stack::with_deep_stack;

/// What a language gives the driver. Both functions return the text to print.
pub struct Language {
    /// Printed for `--help`.
    pub usage: &'static str,
    /// Runs when no file is named.
    pub demonstrate: fn() -> Result<String, Error>,
    /// Runs a program's text, given the arguments that follow the file's name.
    pub run: fn(&str, &[String]) -> Result<String, Error>,
}

impl Language {
    /// The whole of `main`.
    pub fn main(&self) -> ExitCode {
        let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
        let outcome = with_deep_stack(|| self.respond(&arguments)).and_then(|text| print(&text));
        match outcome {
            Ok(()) => ExitCode::SUCCESS,
            Err(report) => {
                eprintln!("{report}");
                ExitCode::FAILURE
            }
        }
    }

    /// What a command line prints: its output, or the report of an error.
    pub fn respond(&self, arguments: &[OsString]) -> Result<String, String> {
        if arguments.iter().any(|a| a == "--help" || a == "-h") {
            return Ok(self.usage.to_owned());
        }
        let Some((file, rest)) = arguments.split_first() else {
            return (self.demonstrate)().map_err(|error| format!("error: {}", error.message));
        };
        if file.to_string_lossy().starts_with("--") {
            return Err(format!("error: name the file first\n\n{}", self.usage));
        }
        let rest: Option<Vec<String>> = rest.iter().map(|a| a.to_str().map(Into::into)).collect();
        let rest = rest.ok_or("error: an argument is not valid Unicode")?;
        let source = Source::read(Path::new(file))?;
        (self.run)(&source.text, &rest).map_err(|error| source.report(&error))
    }

    /// For tests: the output for a file that holds `text`, or the first line of the report, from
    /// the line number on.
    pub fn answer(&self, text: &str, arguments: &[&str]) -> String {
        let source = Source::new("", text);
        let arguments: Vec<String> = arguments.iter().map(|&a| a.to_owned()).collect();
        with_deep_stack(|| (self.run)(&source.text, &arguments)).unwrap_or_else(|error| {
            let report = source.report(&error);
            let headline = report.lines().next().unwrap_or_default();
            headline.trim_start_matches([':', ' ']).to_owned()
        })
    }
}

fn print(text: &str) -> Result<(), String> {
    match writeln!(io::stdout(), "{}", text.trim_end()) {
        // A reader such as `head` may stop early.
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(format!("error: cannot write the output: {cause}")),
        _ => Ok(()),
    }
}
