//! The whole compiler: stage 1 of the interpreter, then `residual`.

use crate::machine::run;
use crate::program::{ParseError, Program};
use crate::source::Source;
use std::path::Path;

/// The source of `pub fn compiled(r: &mut Registers) -> i64`, or a message that starts with the file and the line.
pub fn compile(file: &Path) -> Result<String, String> {
    let name = file.display();
    let source = Source::read(file)?;
    let program: Program =
        source.text.parse().map_err(|ParseError { line, problem }| format!("{name}:{line}: {problem}"))?;
    let graph = run::try_stage1(&program, 0).map_err(|limit| format!("{name}: {limit}"))?;
    Ok(run::residual(&graph, "compiled"))
}
