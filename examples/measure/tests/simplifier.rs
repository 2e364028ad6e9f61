use super::random::{Generator, COIN};
use super::{measure, DISC};
use crate::common::driver::with_deep_stack;
use crate::sample::value;
use crate::simplify::simplify;
use crate::syntax::{Kind, Measure, Name, Term};
use crate::value::Value;
use crate::{check, parse};
use std::rc::Rc;

fn simplifies(cases: &[(&str, &str)]) {
    for (text, simplified) in cases {
        assert_eq!(measure(text, &["--simplify"]), *simplified, "{text}");
    }
}

#[test]
fn what_is_known_is_computed() {
    simplifies(&[
        ("dirac (-(1 + 2) * recip 4)", "dirac (-0.75)"),
        ("dirac (exp 0, log 1)", "dirac (1, 0)"),
        ("p <- dirac (1, (2, y)); dirac (fst (snd p))", "dirac 2"),
        ("let inl x = inl 3; dirac x", "dirac 3"),
        ("let inr x = inl 3; dirac 1", "zero"),
        ("let inl x = 1 < 2; dirac x", "dirac ()"),
        ("let inr x = 1 < 2; dirac x", "zero"),
        ("weight 2 - 1; dirac 5", "dirac 5"),
        ("x <- lebesgue; weight 1 - 1; dirac x", "zero"),
        ("dirac (log 0, 0 / 0)", "dirac ((-1 / 0), (log (-1)))"),
    ]);
}

#[test]
fn what_is_not_known_stays_as_an_atom() {
    simplifies(&[
        ("dirac (fst p + (1 + 1) < exp y)", "dirac (fst p + 2 < exp y)"),
        ("let inr x = s; dirac (-x)", "let inr x_1 = s; dirac (-x_1)"),
        ("y <- snd p; dirac y", "y_1 <- snd p; dirac y_1"),
        ("x <- lebesgue; dirac (x + x_1)", "x_2 <- lebesgue; dirac (x_2 + x_1)"),
    ]);
}

#[test]
fn a_sum_copies_its_continuation_and_loses_the_empty_parts() {
    let text = "x <- dirac 1 <+> dirac 2 <+> dirac 3; let inl _ = 1 < x; dirac (x * x)";
    simplifies(&[(text, "dirac 4 <+> dirac 9")]);
}

#[test]
fn bindings_are_forced_when_needed_and_only_once() {
    simplifies(&[
        ("a <- m; b <- n; dirac (b + a + b)", "b_1 <- n; a_2 <- m; dirac (b_1 + a_2 + b_1)"),
        ("a <- dirac (exp y); dirac (a * a)", "a_1 <- dirac (exp y); dirac (a_1 * a_1)"),
        ("a <- dirac (exp y); dirac 1", "dirac 1"),
    ]);
}

#[test]
fn unused_bindings_keep_their_mass() {
    simplifies(&[
        ("x <- zero; dirac 1", "zero"),
        ("x <- dirac 1 <+> dirac 2; dirac 0", "dirac 0 <+> dirac 0"),
        ("x <- (weight 3; lebesgue); dirac 0", "x_1 <- lebesgue; weight 3; dirac 0"),
    ]);
}

#[test]
fn a_measure_used_twice_draws_twice() {
    simplifies(&[(
        "m <- dirac (z <- lebesgue; dirac z); a <- m; b <- m; dirac (a, b)",
        "z_1 <- lebesgue; z_2 <- lebesgue; dirac (z_1, z_2)",
    )]);
}

#[test]
fn a_measure_in_the_outcome_keeps_its_draws_and_takes_no_others() {
    simplifies(&[(
        "x <- lebesgue; weight 2; dirac (y <- lebesgue; dirac (x + y))",
        "x_1 <- lebesgue; weight 2; dirac (y_2 <- lebesgue; dirac (x_1 + y_2))",
    )]);
}

#[test]
fn pairs_and_nested_draws_leave_no_trace() {
    simplifies(&[(
        DISC,
        "x_1 <- lebesgue; y_2 <- lebesgue; square_3 <- dirac (x_1 * x_1 + y_2 * y_2); \
         let inl _4 = square_3 < 1; dirac square_3",
    )]);
}

/// Every outcome of a measure with no `lebesgue`, with its exact weight.
fn enumerate(term: &Rc<Term>, scope: &[Name], values: &[Value]) -> Vec<(Value, f64)> {
    let evaluate = |term: &Rc<Term>| value(term, scope, values);
    let scaled = |outcomes: Vec<(Value, f64)>, by: f64| outcomes.into_iter().map(move |(v, w)| (v, w * by));
    let after = |name: &Name, bound: Value, rest: &Rc<Term>| {
        let scope = [scope, std::slice::from_ref(name)].concat();
        enumerate(rest, &scope, &[values, &[bound]].concat())
    };
    let Kind::Measure(measure) = &term.kind else {
        let Value::Measure(m) = evaluate(term) else {
            panic!("{term} is no measure");
        };
        return enumerate(&m.term, &m.scope, &m.values);
    };
    match measure {
        Measure::Lebesgue => panic!("the measure is not discrete"),
        Measure::Dirac(point) => vec![(evaluate(point), 1.0)],
        Measure::Sum(parts) => parts.iter().flat_map(|part| enumerate(part, scope, values)).collect(),
        Measure::Bind(name, first, rest) => (enumerate(first, scope, values).into_iter())
            .flat_map(|(drawn, weight)| scaled(after(name, drawn, rest), weight))
            .collect(),
        Measure::Guard(side, name, sum, rest) => {
            let inside = evaluate(sum).take_out(*side);
            inside.map_or(Vec::new(), |inside| after(name, inside, rest))
        }
        Measure::Weight(factor, rest) => scaled(enumerate(rest, scope, values), evaluate(factor).real()).collect(),
    }
}

#[test]
fn random_discrete_programs_keep_their_exact_measure() {
    with_deep_stack(|| {
        let mut generator = Generator::new(2, COIN);
        let mut with_mass = 0;
        for _ in 0..1000 {
            let program = parse::program(&generator.program()).unwrap();
            check::program(&program, &[]).unwrap();
            // Going through text shows that what `--simplify` prints is a program too.
            let simplified = parse::program(&simplify(&program).unwrap().to_string()).unwrap();
            check::program(&simplified, &[]).unwrap();
            let [before, after] = [&program, &simplified].map(|term| enumerate(term, &[], &[]));
            assert_eq!(before.len(), after.len(), "{program}");
            for f in [|_| 1.0, f64::sin, f64::cos] {
                let [a, b]: [f64; 2] = [&before, &after].map(|all| all.iter().map(|(x, w)| w * f(x.real())).sum());
                assert!((a - b).abs() < 1e-9 * (1.0 + a.abs()), "{program}");
            }
            with_mass += usize::from(before.len() > 1);
        }
        assert!(with_mass > 500, "{with_mass}");
    });
}
