//! Bad programs get a message, a line and a column.

use crate::common::driver::with_deep_stack;
use crate::common::source::Source;
use crate::run_file;

fn report(text: &str) -> String {
    let source = Source::new("f", text);
    let error = with_deep_stack(|| run_file(&source.text, &[])).unwrap_err();
    let report = source.report(&error).replace(" error:", "");
    report.lines().next().unwrap().to_owned()
}

#[test]
fn syntax_errors_point_at_the_token() {
    for (text, expected) in [
        ("main = (1 + 2", "f:1:14: expected `)`, found the end of the input"),
        ("f =\nmain = 1", "f:2:1: expected an expression, found `main`"),
        ("main = 1\n f = 2", "f:2:4: expected an operator, or a definition in the first column, found `=`"),
        ("f Z = 1", "f:1:3: expected a variable or `=`, found `Z`"),
        ("main = [1 ; 2]", "f:1:11: expected `,` or `]`, found `;`"),
        ("main = 1 < 2 < 3", "f:1:14: comparisons do not chain; add parentheses"),
        ("f x = case x of [] -> 1", "f:1:17: expected `{`, found `[`"),
        ("f x = case x of { y -> 1 }", "f:1:19: expected a constructor or a number, found `y`"),
        ("f x = case x of { y : [] -> 1 }", "f:1:23: expected a variable (patterns do not nest), found `[`"),
        ("f x = case x of { 1 -> 1", "f:1:25: expected `;` or `}`, found the end of the input"),
        ("main = let x = 1", "f:1:17: expected `in`, found the end of the input"),
        ("data t = A", "f:1:6: expected the name of a type, found `t`"),
    ] {
        assert_eq!(report(text), expected);
    }
}

#[test]
fn names_and_arities_are_checked() {
    for (text, expected) in [
        ("main = 1 +\n  oops", "f:2:3: `oops` is not defined"),
        ("main = (let x = 1 in x) + x", "f:1:27: `x` is not defined"),
        ("main = case 1 of { Z -> 1 }", "f:1:20: `Z` is not defined"),
        ("f = 1\nf = 2", "f:2:1: `f` already has a rule; join the two with `case` or `?`"),
        ("f x x = 1", "f:1:5: `x` is bound twice here"),
        ("div x = 1", "f:1:1: `div` is built in; choose another name"),
        ("data B = True", "f:1:10: `True` is already defined"),
        ("main = True 1", "f:1:8: `True` takes 0 arguments, not 1"),
        ("data N = S N\nf x = case x of { S -> 1 }", "f:2:19: `S` has 1 field, not 0"),
        ("f x = case x of { 1 -> 1; 1 -> 2 }", "f:1:27: `1` already has an arm; join the two with `?`"),
    ] {
        assert_eq!(report(text), expected);
    }
}

#[test]
fn a_fault_in_specialised_code_points_into_the_source() {
    let text = "f n = div 6 n\ng n = div 6 n\nmain = PEVAL (f 1 + g 0 + f 0)";
    assert_eq!(report(text), "f:2:7: `div` divides by zero or overflows 64 bits");
}

#[test]
fn a_program_needs_a_main_without_parameters() {
    for text in ["", "main x = x"] {
        assert!(report(text).contains("define `main = …`"));
    }
}

#[test]
fn nesting_is_limited_however_it_comes_about() {
    for piece in ["(", "1 : ", "1 + ", "f ", "[", "let x = 1 in "] {
        let report = report(&format!("main = {}1", piece.repeat(5000)));
        assert!(report.contains("levels deep"), "{piece}: {report}");
    }
}
