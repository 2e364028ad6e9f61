//! `residual` with other options, and among awkward names.

use crate::batch::Batch;
use crate::world::{event, Guard, Scanner};
use staged::{staged, Next};

#[staged(residual, infer)]
fn horner(terms: &[i64], x: Next<i64>) -> Next<i64> {
    let mut sum = 0;
    for &term in terms {
        if term != 0 {
            sum = sum * x + term;
        } else {
            sum *= x;
        }
    }
    sum
}

#[staged(residual, infer, memo)]
fn skips(word: &[u8], at: usize, text: Next<&[u8]>) -> Next<bool> {
    if at == word.len() {
        return true;
    }
    match text.split_first() {
        None => false,
        Some((&first, rest)) if first == word[at] => skips(word, at + 1, rest),
        Some((_, rest)) => skips(word, at, rest),
    }
}

#[staged(residual)]
impl<'w> Scanner<'w> {
    fn strip<'t>(&self, text: Next<&'t str>) -> Next<Option<(&'w str, &'t str)>> {
        for &word in self.words {
            next!(if let Some(rest) = prev!(text).strip_prefix(hold!(word: &'w str)) {
                return Some((hold!(word: &'w str), Self::tidy(rest)));
            });
        }
        next!(None)
    }
}

#[staged(residual)]
fn counter(step: i64, start: Next<i64>) -> Next<impl FnMut() -> i64> {
    next!({
        let (mut at, step) = (prev!(start), hold!(step));
        move || {
            at += step;
            at
        }
    })
}

#[staged(residual)]
fn written(words: &[&'static str], out: Next<&mut impl std::fmt::Write>) -> Next<std::fmt::Result> {
    match words.split_first() {
        None => next!(Ok(())),
        Some((&word, rest)) => {
            next!(write!(prev!(out), "<{}>", hold!(word))?);
            written(rest, out)
        }
    }
}

/// Every name here is one that the generated text would like to have.
#[staged(residual, memo)]
fn r#loop(r#in: u8, state_1: Next<i64>, result: Next<i64>, _: Next<Guard>) -> Next<i64> {
    next!({
        #[allow(non_snake_case)]
        let (loop_1, HELD_1, value) = (prev!(state_1) - 1, prev!(result) + hold!([r#in]: [u8; 1]).len() as i64, 2);
        if loop_1 < 0 {
            event(HELD_1)
        } else {
            prev!(r#loop((r#in + 1) % 2, next!(loop_1), next!(HELD_1 * value), next!(Guard(loop_1))))
        }
    })
}

#[staged(residual)]
fn own_label(rounds: usize, x: Next<i64>) -> Next<i64> {
    'rounds: for _ in 0..rounds {
        next!('exit: {
            match event(prev!(x)) {
                0 => break 'exit,
                1 => break 'rounds,
                _ => event(-1),
            };
        });
    }
    x
}

#[staged(residual)]
fn with_items(depth: u8, x: Next<i64>) -> Next<i64> {
    struct Wrapper<'a>(&'a i64);
    impl<'a> Wrapper<'a> {
        fn new(value: &'a i64) -> Self {
            Self(value)
        }
        fn get(&self) -> i64 {
            *self.0
        }
    }
    if depth == 0 {
        return next!(later(prev!(x)));
    }
    fn later(value: i64) -> i64 {
        value + 1
    }
    next!(Wrapper::new(&prev!(with_items(depth - 1, x))).get() * 2)
}

#[test]
fn other_options_and_awkward_names_do_what_stage_two_does() {
    let mut batch = Batch::default();
    agree!(batch, horner::stage1(&[1, 0, 1 << 40]), (3));
    agree!(batch, horner::stage1(&[]), (3));
    agree!(batch, skips::stage1(b"ace", 0), (b"abcde"), (b"aec"), (&[b'a'; 500_000]));
    agree!(batch, Scanner { words: &["if", "in"] }.strip_stage1(), ("in x"), ("on"));
    agree!(batch, written::stage1(&["a", "b"]), (&mut String::new()));
    agree!(batch, r#loop::stage1(0), (3, 1, Guard(9)));
    agree!(batch, own_label::stage1(2), (0), (1), (2));
    agree!(batch, with_items::stage1(2), (1));
    let twice = "pub fn specialized() -> i64 { let mut next = counter(1); next(); next() }";
    batch.add("counter", &(counter::stage1(5).residual("counter") + twice), &[("", "11 after []".to_owned())]);
    batch.check("surroundings");
}

#[test]
fn a_trait_on_every_type_does_not_capture_generated_calls() {
    #[allow(dead_code)]
    trait Greedy: Sized {
        fn iter(self) {}
        fn add(self) {}
        fn fill(self) {}
        fn node(self) {}
        fn held(self) {}
        fn source(self) {}
        fn describe(self) {}
    }
    impl<T> Greedy for T {}
    #[staged(residual)]
    fn sum(n: u8) -> Next<u8> {
        let mut total: Next<u8> = hold!(n);
        for i in 0..n {
            next!(prev!(total) += hold!(i: u8) + prev!(sum(i)));
        }
        total
    }
    assert!(sum::stage1(2).residual("sum").contains("2_u8"));
}
