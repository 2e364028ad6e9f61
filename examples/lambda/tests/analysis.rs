use super::{lambda, random, APPEND};
use crate::annotate::annotate;
use crate::check::check;
use crate::syntax::{Kind, Term, Time};
use crate::POWER;
use fastrand::Rng;
use std::rc::Rc;

const ASSUMPTIONS: [(&str, Time); 2] = [("s", Time::Static), ("d", Time::Dynamic)];

#[test]
fn power_and_append_are_annotated_as_in_the_paper() {
    assert_eq!(
        lambda(POWER, &["n=2", "--annotate"]),
        "(fix (λp. λn'. λx'. if = n' 0 then lift 1 else _* x' (p (- n' 1) x'))) n x"
    );
    assert_eq!(
        lambda(APPEND, &["ys=(c d)", "--annotate"]),
        "(fix (λappend. λfront. λback. _if _null? front then lift back \
         else _cons (_car front) (append (_cdr front) back))) xs ys"
    );
}

#[test]
fn what_has_no_static_type_is_left_for_run_time() {
    for (text, annotated) in [
        ("(λi. i i) (λz. z)", "(λi. i _@ i) (_λz. z)"),
        ("(+ 1 2) 3", "(lift (+ 1 2)) _@ (lift 3)"),
        ("if true then 1 else λz. z", "if true then lift 1 else _λz. z"),
    ] {
        assert_eq!(lambda(text, &["--annotate"]), annotated);
    }
}

#[test]
fn written_underlines_and_lifts_are_obeyed() {
    assert_eq!(lambda("_+ 1 2", &["--annotate"]), "_+ (lift 1) (lift 2)");
    assert_eq!(lambda("+ (lift 1) 2", &["--annotate"]), "_+ (lift 1) (lift 2)");
}

#[test]
fn the_check_points_at_the_term_of_the_wrong_type() {
    assert_eq!(lambda("_+ d (lift 1)", &["--check"]), "well annotated");
    for (text, place, why) in [
        ("_+ d 1", "1:6", "expected type `D`, found `S`"),
        ("lift (+ d 1)", "1:9", "expected type `S`, found `D`"),
        ("if d then d else d", "1:4", "expected type `S`, found `D`"),
        ("d d", "1:1", "expected type `_ -> _`, found `D`"),
        ("lift λx. 1", "1:6", "expected type `S`, found `_ -> S`"),
        ("fix λf. d", "1:5", "found `(_ -> _) -> D`"),
        ("λx. x x", "1:7", "a type that contains itself"),
    ] {
        let answer = lambda(text, &["--check"]);
        assert!(answer.starts_with(place) && answer.ends_with(why), "{answer}");
    }
}

#[test]
fn every_annotation_passes_the_check_and_erases_to_its_term() {
    let mut rng = Rng::with_seed(3);
    for size in (1..40).cycle().take(3000) {
        let term = random::wild(&mut rng, size, &["s".into(), "d".into()]);
        let annotated = annotate(&term, &ASSUMPTIONS);
        assert_eq!(check(&annotated, &ASSUMPTIONS), Ok(()), "{annotated}");
        assert_eq!(annotated.quote(), term.quote());
    }
}

/// Underlines and lifts the nodes of `term` as the low bits of `choices` say.
fn mark(term: &Term, choices: &mut u32) -> Rc<Term> {
    let kind = term.kind.map(|part| mark(part, choices));
    let mut choose = || std::mem::replace(choices, *choices >> 1) & 1 == 1;
    let is_leaf = kind.children().is_empty();
    let (time, lifted) = if !is_leaf && choose() { (Time::Dynamic, false) } else { (Time::Static, choose()) };
    let marked = Rc::new(Term { at: 0, time, kind });
    if lifted {
        Term::new(0, Kind::Lift(marked))
    } else {
        marked
    }
}

fn times(term: &Term) -> Vec<Time> {
    let own = (!matches!(term.kind, Kind::Lift(_))).then_some(term.time);
    let below = term.kind.children().into_iter().flat_map(times);
    own.into_iter().chain(below).collect()
}

#[test]
fn no_completion_does_without_an_underline_that_the_analysis_writes() {
    let mut rng = Rng::with_seed(4);
    for size in (3..=7).cycle().take(100) {
        let term = random::wild(&mut rng, size, &["s".into(), "d".into()]);
        let least = annotate(&term, &ASSUMPTIONS);
        let mut completions = 0;
        // A leaf takes one bit and any other node at most two.
        for mut choices in 0..1 << (2 * size - 1) {
            let other = mark(&term, &mut choices);
            if choices == 0 && check(&other, &ASSUMPTIONS).is_ok() {
                completions += 1;
                let mut both = times(&least).into_iter().zip(times(&other));
                let undercut = both.any(|pair| pair == (Time::Dynamic, Time::Static));
                assert!(!undercut, "{least} is not below {other}");
            }
        }
        assert!(completions > 0, "{term}");
    }
}
