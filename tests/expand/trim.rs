//! Stands in for `cargo-expand`: runs the one that `PINNED_CARGO_EXPAND` names, and trims what it prints.
//!
//! Derived impls and lint levels are most of an expansion. They say nothing about the split, and the derives change
//! with the compiler's version.

use std::env;
use std::process::{Command, ExitCode, Stdio};

/// Relies on `cargo-expand`'s layout: an attribute starts a line, and a top-level item ends at the margin.
fn trim(expansion: &str) -> String {
    let mut kept = String::new();
    let mut lines = expansion.lines();
    while let Some(line) = lines.next() {
        match line.trim_start() {
            "#[automatically_derived]" => {
                lines.find(|line| !line.starts_with(' ') && line.ends_with('}'));
            }
            "#[allow(" => {
                lines.find(|line| line.ends_with(")]"));
            }
            short if short.starts_with("#[allow(") && short.ends_with(")]") => {}
            _ => kept.extend([line, "\n"]),
        }
    }
    kept
}

fn main() -> ExitCode {
    let pinned = env::var_os("PINNED_CARGO_EXPAND").expect("only `cargo test -p staged-expand` runs this program");
    let output = Command::new(pinned)
        .args(env::args_os().skip(1))
        .stderr(Stdio::inherit())
        .output()
        .expect("the pinned cargo-expand should start");
    print!("{}", trim(&String::from_utf8_lossy(&output.stdout)));
    if output.status.success() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
