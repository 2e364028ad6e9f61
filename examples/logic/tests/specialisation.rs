//! What the residual programs look like, and that the specialiser ends.

use super::{strategies, with_library};
use crate::common::driver::with_deep_stack;
use crate::printer::definitions;
use crate::search::{run, Limits};
use crate::specialiser::{specialise, Abstraction, Strategy, Unfolding};
use crate::syntax::Program;
use crate::table1;

/// The residual code for `name`, on one line.
fn residual(program: &Program, name: &str, strategy: Strategy) -> String {
    let residual = specialise(program, strategy).program;
    let text = definitions(&residual, &residual.reachable([name.into()]));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn by_default(text: &str) -> String {
    residual(&with_library(text), "f", Strategy::default())
}

#[test]
fn known_work_is_done() {
    assert_eq!(by_default("f = PEVAL (double coin)"), "f = 0 ? 2");
    assert_eq!(by_default("f = PEVAL (let ones = 1 : ones in take 2 ones)"), "f = 1 : 1 : []");
    assert_eq!(
        by_default("f x = PEVAL (power x 3)\npower x n = if n == 0 then 1 else x * power x (n - 1)"),
        "f x0 = x0 * (x0 * (x0 * 1))"
    );
}

#[test]
fn only_marked_expressions_change() {
    assert!(by_default("f = Pair (double 1) (PEVAL (double 2))").starts_with("f = Pair (double 1) 4 "));
}

#[test]
fn a_shared_choice_stays_shared() {
    assert_eq!(
        by_default("f = PEVAL (let digits = coin : digits in take 2 digits)"),
        "f = let x0 = 0 ? 1 in x0 : x0 : []"
    );
}

#[test]
fn a_free_variable_is_bound_but_an_unknown_one_is_inspected() {
    assert_eq!(by_default("f = PEVAL (let x free in case x of { True -> 1 })"), "f = 1");
    assert_eq!(by_default("f x = PEVAL (case x of { True -> not x })"), "f x0 = case x0 of { True -> False }");
}

#[test]
fn the_papers_residual_programs_come_out() {
    let program = table1::program();
    for (name, expected) in [
        ("twiceSquare", "[] -> []; x1 : x2 -> (let x3 = x1 * x1 in x3 * x3) : twiceSquare1 x2"),
        ("sumSquares", "[] -> 0; x1 : x2 -> x1 * x1 + sumSquares1 x2"),
        ("choose", "[] -> failed; x1 : x2 -> x1 ? choose1 x2"),
        ("headPerm", "[] -> failed; x1 : x2 -> x1 ? choose1 x2"),
    ] {
        for strategy in [table1::STRATEGY, Strategy::default()] {
            let text = residual(&program, name, strategy);
            assert!(text.ends_with(&format!("1 x0 = case x0 of {{ {expected} }}")), "{text}");
        }
    }
}

#[test]
fn the_specialised_matcher_never_rebuilds_its_text() {
    for strategy in [table1::STRATEGY, Strategy::default()] {
        let text = residual(&table1::program(), "kmp", strategy);
        assert!(!text.contains('(') && !text.contains("scan"), "{text}");
    }
}

/// Unfolding any of these meets ever new expressions.
const GROWING: [&str; 5] = [
    "f xs = PEVAL (turn xs [])\nturn xs ys = case xs of { [] -> ys; z : zs -> turn zs (z : ys) }",
    "f xs = PEVAL (size xs 0)\nsize xs n = case xs of { [] -> n; _ : ys -> size ys (n + 1) }",
    "f xs = PEVAL (turn xs)\nturn xs = case xs of { [] -> Z; _ : ys -> add (turn ys) (S Z) }",
    "f xs = PEVAL (take 2 (again xs))\nagain xs = xs : again (map double xs)\ng = PEVAL (from 0)",
    "f xs = PEVAL (grow Z)\ngrow n = n ? grow (Pair n n)",
];

#[test]
fn generalisation_ends_what_would_grow_for_ever() {
    with_deep_stack(|| {
        for text in GROWING {
            let program = with_library(&format!("{text}\nmain = f [1, coin, 3]"));
            let limits = Limits { values: 4, ..Limits::default() };
            let expected = run::stage1(&program, None, "main").search(&[], limits).values;
            // Running into the limits is slow, so only the first program shows that it is safe.
            let unchecked = (text == GROWING[0]).then_some(Abstraction::None);
            for abstraction in [Abstraction::Size, Abstraction::Embedding].into_iter().chain(unchecked) {
                let residual = specialise(&program, Strategy { unfolding: Unfolding::One, abstraction });
                assert_eq!(residual.cut_short, abstraction == Abstraction::None, "{text}");
                let found = run::stage1(&residual.program, None, "main").search(&[], limits);
                assert_eq!(found.values, expected, "{abstraction:?}: {text}");
            }
        }
    });
}

#[test]
fn a_long_countdown_stays_a_loop() {
    assert_eq!(
        by_default("f = PEVAL (down 100000)\ndown n = if n == 0 then Z else down (n - 1)"),
        "f = f1 99999 f1 x0 = case x0 == 0 of { True -> Z; False -> f1 (x0 - 1) }"
    );
}

#[test]
fn generalisation_does_not_merge_equal_choices() {
    let program = with_library(
        "f n = PEVAL (go n 5 5)\n\
         go n a b = case n of { Z -> Pair a b; S m -> go m (a ? 5) (b ? 5) }\n\
         main = f (S (S Z))",
    );
    let outcome = run::stage1(&program, Some(Strategy::default()), "main").search(&[], Limits::default());
    assert_eq!(outcome.values.len(), 9);
}

#[test]
fn an_endless_loop_is_specialised_to_an_endless_loop() {
    with_deep_stack(|| {
        let program = with_library("f = PEVAL loop");
        for strategy in strategies().filter(|strategy| strategy.unfolding != Unfolding::None) {
            assert_eq!(residual(&program, "f", strategy), "f = f1 f1 = f1");
        }
    });
}

#[test]
fn longer_derivations_leave_less_to_generalise() {
    // Counting up is growth, so what one derivation leaves undone is generalised.
    let program = with_library("f = PEVAL (up 0)\nup n = if n == 9 then n else up (n + 1)");
    let with = |unfolding: Unfolding| residual(&program, "f", Strategy { unfolding, ..Strategy::default() });
    assert!(with(Unfolding::None).starts_with("f = up 0 "));
    assert!(with(Unfolding::One).starts_with("f = f1 1 "));
    assert_eq!(with(Unfolding::All), "f = 9");
}

#[test]
fn new_names_avoid_the_programs_own() {
    let text = by_default("f xs = PEVAL (map not xs)\nf1 = 0\nx0 = 0");
    assert!(text.starts_with("f xx0 = f2 xx0 f2 xx0 = case"), "{text}");
}
