//! Compiles `program.txt` to Rust, for `main.rs` to include.

mod compiler;
#[allow(dead_code)]
#[path = "../common/error.rs"]
mod error;
#[allow(dead_code)]
#[path = "../bytecode/machine.rs"]
mod machine;
#[path = "../bytecode/program.rs"]
mod program;
#[allow(dead_code)]
#[path = "../common/source.rs"]
mod source;

use std::path::Path;
use std::{env, fs};

const PROGRAM: &str = "program.txt";

fn main() {
    println!("cargo::rerun-if-changed={PROGRAM}");
    let output = Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("compiled.rs");
    let write = |source: String| fs::write(&output, source).map_err(|error| format!("{}: {error}", output.display()));
    if let Err(message) = compiler::compile(Path::new(PROGRAM)).and_then(write) {
        println!("cargo::error={message}");
    }
}
