//! Writes the residual functions that `workloads/residual.rs` measures.

// Only stage 1 of these is used here.
#![allow(dead_code)]

#[path = "../examples/formula/expr.rs"]
mod expr;
#[path = "src/fixed.rs"]
mod fixed;
#[path = "../examples/formula/interpreter.rs"]
mod interpreter;
#[path = "../examples/bytecode/machine.rs"]
mod machine;
#[path = "../examples/bytecode/program.rs"]
mod program;

use std::path::Path;

fn main() {
    let formula = interpreter::eval::stage1(&fixed::FORMULA.parse().unwrap(), &fixed::NAMES).unwrap();
    let functions = [
        fixed::power::stage1(fixed::EXPONENT).residual("power"),
        formula.residual("formula"),
        machine::run::stage1(&fixed::COLLATZ.parse().unwrap(), 0).residual("collatz"),
    ];
    let output = Path::new(&std::env::var_os("OUT_DIR").unwrap()).join("residual.rs");
    std::fs::write(output, functions.concat()).unwrap();
    // Cargo runs the script again anyway when anything that it is compiled from changes.
    println!("cargo::rerun-if-changed=build.rs");
}
