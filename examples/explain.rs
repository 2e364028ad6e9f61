//! Shows how two of the other examples are split: as source, or as a picture for Graphviz.
//!
//! `cargo run -p staged-examples --example explain -- quickselect --dot | dot -Tsvg > tree.svg`

#[path = "matcher/naive.rs"]
mod naive;
#[path = "quickselect/rank.rs"]
mod rank;

use naive::contains;
use rank::select;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
    let text = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["quickselect"] => select::EXPLAIN.to_owned(),
        ["quickselect", "--dot"] => select::stage1(vec![40, 20, 70, 10, 30]).dot(),
        ["matcher"] => contains::EXPLAIN.to_owned(),
        ["matcher", "--dot"] => contains::stage1(b"abac", 0).dot(),
        _ => {
            eprintln!("usage: explain quickselect|matcher [--dot]");
            return ExitCode::from(2);
        }
    };
    print!("{text}");
    ExitCode::SUCCESS
}
