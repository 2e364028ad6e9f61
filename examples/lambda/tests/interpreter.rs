use super::{lambda, random, APPEND, FIBONACCI, PRIMES, SELF};
use crate::datum::Datum;
use crate::frame::Frame;
use crate::interpret::{self, eval};
use crate::value::Value;
use crate::{parse, unsplit, POWER};
use fastrand::Rng;

#[test]
fn the_sample_programs_run() {
    assert_eq!(lambda(POWER, &["n=5", "x=3"]), "243");
    assert_eq!(lambda(FIBONACCI, &["n=15"]), "610");
    assert_eq!(lambda(PRIMES, &["n=20"]), "(2 3 5 7 11 13 17 19)");
    assert_eq!(lambda(APPEND, &["xs='(a (b))", "ys=(1 . 2)"]), "(a (b) 1 . 2)");
}

#[test]
fn one_boundary_serves_many_inputs_and_outlives_its_term() {
    let code = {
        let term = parse::program("λy. * x y").unwrap();
        eval::stage1(&term, &["x"].into_iter().collect()).unwrap()
    };
    let number = |n: i64| Value::Const(Datum::Int(n));
    for x in 0..5 {
        let times_x = code.stage2(&Frame::Outermost(&[number(x)])).unwrap();
        let product = times_x.apply(number(7), 0).unwrap();
        assert_eq!(product.to_string(), (7 * x).to_string());
    }
}

#[test]
fn scope_is_lexical() {
    let text = "let x = 1 in let f = λy. x in let x = 2 in cons (f 0) x";
    assert_eq!(lambda(text, &[]), "(1 . 2)");
}

#[test]
fn closures_capture_the_right_variables() {
    let text = "let a = 1 in let b = 2 in let c = 3 in (λx. λa. cons c (cons x (cons a (cons d b)))) a 5";
    assert_eq!(lambda(text, &["d=4"]), "(3 1 5 4 . 2)");
    assert_eq!(lambda("(fix λf. λf. f) 1", &[]), "1");
}

#[test]
fn fix_takes_any_function() {
    let text = "let step = λf. λk. if = k 0 then 1 else * k (f (- k 1)) in (fix step) n";
    assert_eq!(lambda(text, &["n=5"]), "120");
}

#[test]
fn stage_1_finds_an_unbound_variable_in_code_that_never_runs() {
    assert_eq!(
        lambda("if true then 1\nelse λx. oops", &[]),
        "2:10: error: `oops` is not bound; if it is an input, pass oops=VALUE"
    );
}

#[test]
fn the_split_and_the_unsplit_interpreter_agree_on_random_terms() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let term = parse::program(&random::tame(&mut rng, 4)).unwrap();
        let inputs = ["x", "y"].map(|name| (name, Datum::Int(rng.i64(-3..4))));
        let env = inputs.clone().map(|(name, n)| (name, Value::Const(n)));
        let plain = unsplit::eval(&term, &env.into_iter().collect());
        let plain = plain.map(|value| value.to_string()).map_err(|fault| *fault);
        assert_eq!(interpret::run(&term, &inputs), plain, "{term}");
    }
}

#[test]
fn the_self_interpreter_runs_programs() {
    let quoted = format!("program={}", lambda(PRIMES, &["n=12", "--quote"]));
    assert_eq!(lambda(SELF, &[&quoted]), "(2 3 5 7 11)");
}

#[test]
fn bad_programs_get_a_line_and_a_column() {
    for (text, message) in [
        ("", "1:1: error: expected a term, found the end of the input"),
        ("(λx.\n  x", "2:4: error: expected `)`, found the end of the input"),
        ("λif. 1", "1:2: error: expected a parameter, found `if`"),
        ("if 1\nelse 2", "2:1: error: expected `then`, found `else`"),
        ("(+ 1)", "1:5: error: expected an operand, found `)`"),
        ("1\n  )", "2:3: error: expected the end of the input, found `)`"),
        ("+ 1\n (car 2)", "2:3: error: expected a pair, found `2`"),
        ("\n 1 2", "2:2: error: expected a function, found `1`"),
        ("if 0 then 1 else 2", "1:1: error: expected `true` or `false`, found `0`"),
        ("cons 1 λx. x", "1:1: error: expected a constant, found a function"),
        ("/ 1 0", "1:1: error: division by zero"),
        ("* 4294967296 4294967296", "1:1: error: the result does not fit in 64 bits"),
    ] {
        assert_eq!(lambda(text, &[]), message);
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(lambda(&windows, &[]), message);
    }
}

#[test]
fn bad_arguments_are_named() {
    for (arguments, message) in [
        (["n=1", "y=2"], "`y=2`: the program has no free variable"),
        (["n=1", "n=2"], "`n=2`: that variable already has a value"),
        (["n=1", "x=(2"], "`x=(2`: expected `)`"),
        (["n=1", "3"], "`3`: write an input as NAME=VALUE"),
        (["n=1", "--fast"], "no option `--fast`"),
        (["--check", "--quote"], "one option at most"),
    ] {
        let answer = lambda(POWER, &arguments);
        assert!(answer.contains(message), "{answer}");
    }
}

#[test]
fn depth_gives_a_message_and_no_crash() {
    let endless = lambda("(λx. + 1 (x x)) (λx. + 1 (x x))", &[]);
    assert!(endless.ends_with("the recursion is too deep"), "{endless}");
    for text in ["(", "λx. ", "f ", "if ", "fix λf. "].map(|text| text.repeat(5000)) {
        assert!(lambda(&text, &[]).contains("nested more than"));
    }
    assert!(lambda(&format!("'{}", "(".repeat(5000)), &[]).contains("nested more than"));
}

#[test]
fn a_value_too_large_to_print_gives_a_message() {
    let shared = format!("let x = '{} in {}", "long".repeat(1000), "let x = cons x x in ".repeat(60));
    assert!(lambda(&format!("{shared} x"), &[]).ends_with("takes over 16 MiB to print"));
    assert!(lambda(&format!("{shared} x"), &["--specialize"]).ends_with("takes over 16 MiB to print"));
    assert!(lambda(&format!("{shared} + 1 x"), &[]).ends_with("((((…`"));
    assert_eq!(lambda(&format!("{shared} = x x"), &[]), "true");
}

#[test]
fn printed_terms_parse_back() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..500 {
        let plain = random::wild(&mut rng, 15, &["x".into()]);
        let term = crate::annotate::annotate(&plain, &[]);
        let parsed = parse::program(&term.to_string()).unwrap();
        assert_eq!(parsed.quote(), plain.quote());
        assert_eq!(parsed.to_string(), term.to_string());
    }
}
