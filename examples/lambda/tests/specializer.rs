use super::{lambda, random, APPEND, FIBONACCI, PRIMES, SELF};
use crate::common::driver::with_deep_stack;
use crate::common::env::Env;
use crate::datum::Datum;
use crate::specialize::specialize;
use crate::syntax::{Kind, Term};
use crate::{interpret, parse, POWER};
use fastrand::Rng;
use std::rc::Rc;

#[test]
fn the_demonstration_specializes_power_to_5_and_gets_243() {
    let output = crate::demonstrate().unwrap();
    assert!(output.ends_with("n = 5: * x (* x (* x (* x (* x 1))))\nwith x = 3: 243"));
}

#[test]
fn append_unfolds_over_a_static_list() {
    let residual = lambda(APPEND, &["xs=(a b)", "--specialize"]);
    assert_eq!(residual, "cons 'a (cons 'b ys)");
}

#[test]
fn endless_unfolding_is_reported_and_an_underline_stops_it() {
    let endless = lambda(APPEND, &["ys=(c d)", "--specialize"]);
    assert!(endless.starts_with("5:26: error: unfolding goes too deep"), "{endless}");
    let residual = lambda(&APPEND.replace("fix", "_fix"), &["ys=(c d)", "--specialize"]);
    assert_eq!(lambda(&residual, &["xs=(a b)"]), "(a b c d)");
}

#[test]
fn an_exponential_residual_term_is_refused() {
    let text = format!("{} x", "let x = + x x in ".repeat(60));
    assert!(lambda(&text, &["--specialize"]).contains("the residual term has over"));
}

#[test]
fn a_static_failure_waits_until_the_residual_term_reaches_it() {
    let residual = lambda("if d then + 1 (/ 6 s) else 7", &["s=0", "--specialize"]);
    assert_eq!(residual, "if d then / 6 0 else 7");
}

#[test]
fn new_names_capture_nothing() {
    let residual = lambda("(λf. λy. f y) (λz. + z y_1)", &["--specialize"]);
    assert_eq!(residual, "λy_2. + y_2 y_1");
}

#[test]
fn the_residual_term_gives_the_value_of_the_original() {
    let mut rng = Rng::with_seed(5);
    let mut compared = 0;
    for _ in 0..500 {
        let term = parse::program(&random::tame(&mut rng, 3)).unwrap();
        let inputs = ["x", "y"].map(|name| (name, Datum::Int(rng.i64(-3..4))));
        // Unfolding may discard an argument that fails, so only values are compared.
        let Ok(value) = interpret::run(&term, &inputs) else {
            continue;
        };
        for split in 0..=2 {
            let (early, late) = inputs.split_at(split);
            let residual = specialize(&term, early).unwrap();
            assert_eq!(interpret::run(&residual, late).as_ref(), Ok(&value), "{term}");
        }
        compared += 1;
    }
    assert!(compared > 300, "{compared}");
}

/// Names each bound variable for the depth of its binder.
fn canonical<'t>(term: &'t Term, bound: &Env<(&'t str, usize)>) -> Rc<Term> {
    let kind = match &term.kind {
        Kind::Var(name) => Kind::Var(format!("v{}", bound.find(name).unwrap()).into()),
        Kind::Lambda(name, body) => {
            let depth = bound.iter().count();
            let body = canonical(body, &bound.with((name, depth)));
            Kind::Lambda(format!("v{depth}").into(), body)
        }
        other => other.map(|part| canonical(part, bound)),
    };
    Term::new(0, kind)
}

#[test]
fn specializing_the_self_interpreter_gives_the_term_back() {
    with_deep_stack(|| {
        let mut rng = Rng::with_seed(6);
        let interpreter = parse::program(SELF).unwrap();
        let samples = [POWER, APPEND, FIBONACCI, PRIMES, SELF];
        let samples = samples.map(|text| parse::program(text).unwrap().closed());
        let random = (1..200).map(|size| random::wild(&mut rng, size % 40 + 1, &[]));
        for term in samples.into_iter().chain(random) {
            let residual = specialize(&interpreter, &[("program", term.quote())]).unwrap();
            let [got, wanted] = [residual, term].map(|t| canonical(&t, &Env::default()).to_string());
            assert_eq!(got, wanted);
        }
    });
}
