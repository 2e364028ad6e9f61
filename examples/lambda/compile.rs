//! The compiler to Rust: stage 2 of the interpreter, printed by `residual` with a term folded in.

use super::datum::Datum;
use super::interpret::{eval, scope};
use super::syntax::Term;
use crate::common::error::Error;

/// `residual` panics on a very large boundary, and rustc would take long over it.
const MAX_NODES: usize = 10_000;

/// What the printed code calls. These files use no crate.
const COMMON: [(&str, &str); 4] = [
    ("arguments", include_str!("../common/arguments.rs")),
    ("error", include_str!("../common/error.rs")),
    ("source", include_str!("../common/source.rs")),
    ("stack", include_str!("../common/stack.rs")),
];
const RUNTIME: [(&str, &str); 4] = [
    ("datum", include_str!("datum.rs")),
    ("frame", include_str!("frame.rs")),
    ("text", include_str!("text.rs")),
    ("value", include_str!("value.rs")),
];

/// A whole Rust program for `term`, which was read from `text`. The variables that `known` leaves
/// open are its inputs.
pub fn to_rust(text: &str, term: &Term, known: &[(&str, Datum)]) -> Result<String, Error> {
    let term = term.given(known);
    if term.size() > MAX_NODES {
        return Err(Error::new(format!("a term of over {MAX_NODES} nodes is too large to compile")));
    }
    let inputs = term.free_variables();
    let function = eval::residual(&eval::stage1(&term, &scope(&inputs))?, "program");
    let (main, common, runtime) = (include_str!("standalone.rs"), modules(&COMMON), modules(&RUNTIME));
    Ok(format!(
        "{main}\n{function}\n\
         const INPUTS: &[&str] = &{inputs:?};\n\
         const TEXT: &str = {text:?};\n\n\
         mod common {{\n{common}}}\n\n{runtime}"
    ))
}

fn modules(files: &[(&str, &str)]) -> String {
    let modules: Vec<String> = files.iter().map(|(name, code)| format!("pub mod {name} {{\n{code}}}\n")).collect();
    modules.join("\n")
}
