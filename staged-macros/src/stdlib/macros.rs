//! One row for each macro of std's.

use crate::syntax::tree::Macro;

/// What the macro called `name` does, and which of its arguments is a format string.
pub fn macro_row(name: &str) -> (Macro, Option<usize>) {
    match name {
        "vec" => (Macro::Vec, None),
        "format" => (Macro::Format, Some(0)),
        "print" | "println" | "eprint" | "eprintln" | "format_args" => (Macro::Print, Some(0)),
        "dbg" => (Macro::Print, None),
        "write" | "writeln" => (Macro::Write, Some(1)),
        "assert" => (Macro::Assert(1), Some(1)),
        "assert_eq" | "assert_ne" => (Macro::Assert(2), Some(2)),
        "debug_assert" => (Macro::Assert(0), Some(1)),
        "debug_assert_eq" | "debug_assert_ne" => (Macro::Assert(0), Some(2)),
        "panic" | "unreachable" | "todo" | "unimplemented" => (Macro::Panic, Some(0)),
        "stringify" | "concat" | "cfg" | "env" | "option_env" | "include_str" | "include_bytes" => {
            (Macro::Constant, None)
        }
        "line" | "column" | "file" | "module_path" | "offset_of" | "compile_error" => (Macro::Constant, None),
        _ => (Macro::Unknown, None),
    }
}

/// Whether the crates that have a macro of this name use it to log or to make a value, with no `break` in it.
pub fn is_known_elsewhere(name: &str) -> bool {
    ["trace", "debug", "info", "warn", "error", "log", "anyhow", "eyre", "format_err", "bail", "ensure", "json"]
        .contains(&name)
}
