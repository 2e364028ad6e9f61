use super::measure;
use super::random::{Generator, UNIFORM};
use crate::{check, parse};

#[test]
fn types_are_inferred() {
    for (text, ty) in [
        ("lebesgue", "m real"),
        ("∅", "m _"),
        ("dirac ((), 1 < 2)", "m (unit * (unit + unit))"),
        ("dirac (inl 1) ⊕ dirac (inr lebesgue)", "m (real + (m real))"),
        ("m ← dirac lebesgue; x ← m; dirac (2 × x)", "m real"),
        ("let inr x = inr (1, ()); dirac (snd x)", "m unit"),
    ] {
        let program = parse::program(text).unwrap();
        assert_eq!(check::program(&program, &[]).unwrap(), ty);
    }
}

#[test]
fn operators_bind_as_in_arithmetic() {
    let text = "dirac (10 - 3 - 2 * -2 + 8 / 4 / 2 * exp 0, 1 + 1 > 1.5)";
    assert_eq!(measure(text, &["--simplify"]), "dirac (12, inl ())");
}

#[test]
fn bad_programs_get_a_line_and_a_column() {
    for (text, place, why) in [
        ("", "1:1", "expected a term, found the end of the input"),
        ("x <- lebesgue\ndirac x", "2:1", "expected `;`, found `dirac`"),
        ("let x = 1; zero", "1:5", "expected `inl` or `inr`, found `x`"),
        ("dirac (1,\n 2, 3)", "2:3", "expected `)`, found `,`"),
        ("dirac (1 +)", "1:11", "expected a term, found `)`"),
        ("let inl _ = x<-1; zero", "1:14", "to compare, write `< -`"),
        ("1 + 2", "1:1", "expected type `m _`, found `real`"),
        ("x <- 1; zero", "1:6", "expected type `m _`, found `real`"),
        ("dirac 1 <+>\n dirac ()", "2:2", "expected type `m real`, found `m unit`"),
        ("dirac (fst 1)", "1:12", "expected type `_ * _`, found `real`"),
        ("let inl x = 1; zero", "1:13", "expected type `_ + _`, found `real`"),
        ("weight 1 < 2; zero", "1:8", "expected type `real`, found `unit + unit`"),
        ("x <- zero; dirac x <+> x", "1:24", "a type that contains itself"),
        ("x <- lebesgue;\ndirac y", "2:7", "pass y=VALUE"),
        ("x <- dirac 1;\nweight x - 2; dirac x", "2:1", "but this one is -1"),
        ("weight log (-1); dirac 1", "1:1", "but this one is NaN"),
    ] {
        let answer = measure(text, &[]);
        assert!(answer.starts_with(&format!("{place}: error: ")), "{answer}");
        assert!(answer.ends_with(why), "{answer}");
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(measure(&windows, &[]), answer);
    }
}

#[test]
fn bad_arguments_are_named() {
    for (argument, message) in [
        ("--samples=0", "in `--samples=0`"),
        ("--seed", "in `--seed`"),
        ("--simplify=no", "no option `--simplify=no`"),
        ("x=fst 1", "in the argument `x=fst 1`: expected type"),
        ("x=()", "1:8: error: expected type `real`, found `unit`"),
    ] {
        let answer = measure("dirac (x + 1)", &[argument]);
        assert!(answer.contains(message), "{answer}");
    }
}

#[test]
fn depth_gives_a_message_and_no_crash() {
    for text in ["(", "exp ", "1 + ", "x <- zero; "].map(|text| text.repeat(5000)) {
        assert!(measure(&text, &[]).contains("nested more than"));
    }
}

#[test]
fn an_exponentially_large_outcome_is_checked_and_summarised() {
    let text = format!("x <- dirac 1; {} dirac x", "x <- dirac (x, x);".repeat(50));
    assert!(measure(&text, &["--samples=2"]).contains("mass: 1.0000"));
}

#[test]
fn printed_programs_parse_back() {
    let mut generator = Generator::new(1, UNIFORM);
    let without_places = |text: &str| {
        let tree = format!("{:?}", parse::program(text).unwrap());
        let nodes = tree.split("at: ").map(|node| node.trim_start_matches(char::is_numeric));
        nodes.collect::<String>()
    };
    for _ in 0..100 {
        let text = generator.program();
        let printed = parse::program(&text).unwrap().to_string();
        assert_eq!(without_places(&printed), without_places(&text));
    }
}
