//! An interpreter splits into a compiler and a faster interpreter.
//!
//! `cargo run -p staged-examples --example formula ['FORMULA']` prepares a formula in `x` and `y` once,
//! and evaluates it on a grid.

mod expr;
mod interpreter;

use expr::Expr;
use interpreter::eval;
use std::process::ExitCode;

const SAMPLE: &str = "(x * x + y * y) / 2 - x";
const NAMES: [&str; 2] = ["x", "y"];

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let text = if words.is_empty() { SAMPLE } else { &words.join(" ") };
    if let Err(problem) = tabulate(text) {
        eprintln!("error: {problem}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn tabulate(text: &str) -> Result<(), String> {
    let expr: Expr = text.parse()?;
    let formula = eval::stage1(&expr, &NAMES)?;
    println!("{text}, for x = 1 to 5 across and y = 1 to 3 down");
    for y in (1..=3).map(f64::from) {
        for x in (1..=5).map(f64::from) {
            print!(" {:>9.3}", formula.stage2(&[x, y]));
        }
        println!();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_keep_their_precedence_split_and_unsplit() {
        let expr: Expr = "10 - x - -y * (x + 1.5) / 2".parse().unwrap();
        let formula = eval::stage1(&expr, &NAMES).unwrap();
        for [x, y] in [[0.0, 0.0], [2.0, -3.0], [0.25, 8.0]] {
            let expected = 10.0 - x - -y * (x + 1.5) / 2.0;
            assert_eq!(formula.stage2(&[x, y]), expected);
            assert_eq!(eval(&expr, &NAMES, &[x, y]), Ok(expected));
        }
    }

    #[test]
    fn an_unknown_name_fails_at_stage_1() {
        let error = eval::stage1(&"x + z".parse().unwrap(), &NAMES).unwrap_err();
        assert_eq!(error, "unknown name `z`; there are: x, y");
    }

    #[test]
    fn a_malformed_formula_says_what_was_expected() {
        let problem = |text: &str| text.parse::<Expr>().unwrap_err();
        assert_eq!(problem("(x + 1"), "expected `)` at the end of the formula");
        assert_eq!(problem("x ^ 2"), "expected an operator, found `^`");
        assert!(problem(&"(".repeat(100_000)).contains("more than 1000 tokens"));
    }
}
