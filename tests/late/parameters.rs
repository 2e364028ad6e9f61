//! The boundary's generic parameters follow from the signature.

use staged::staged;
use std::cell::Cell;

#[staged(late(x))]
fn holds_nothing(name: &str, x: usize) -> usize {
    x + name.len()
}

#[staged(late(text))]
fn between(open: &str, close: &str, text: &str) -> bool {
    text.starts_with(open) && text.ends_with(close)
}

#[test]
fn elided_lifetimes_become_one_whatever_is_held() {
    let nothing: HoldsNothingBoundary<'_> = holds_nothing::stage1("ab");
    let close = String::from(")");
    let both: BetweenBoundary<'_> = between::stage1("(", &close);
    assert_eq!((nothing.stage2(1), both.stage2("(x)")), (3, true));
}

#[staged(late(text, first))]
fn pick<'late, 'a, T: Copy, const N: usize>(
    names: [&'a str; N],
    other: &T,
    text: &'late str,
    first: bool,
) -> (&'a str, &'late str, T) {
    (if first { names[0] } else { names[1] }, text, *other)
}

#[test]
fn named_lifetimes_come_first_and_a_late_one_belongs_to_stage_2() {
    fn build<'early>(other: &'early u8) -> PickBoundary<'static, 'early, u8, 2> {
        pick::stage1(["a", "b"], other)
    }
    let (other, text) = (Box::new(7), String::from("c"));
    let picked: (&'static str, &str, u8) = build(&other).stage2(&text, false);
    assert_eq!(picked, ("b", "c", 7));
}

#[staged(late(x))]
fn applied<T: Copy>(start: T, step: impl Fn(T, u8) -> T, x: u8) -> T {
    step(start, x)
}

#[test]
fn an_early_impl_trait_is_the_last_parameter() {
    type Step = fn(u8, u8) -> u8;
    let boundary: AppliedBoundary<u8, Step> = applied::stage1(2, u8::wrapping_mul as Step);
    assert_eq!(boundary.stage2(4), applied::<u8>(2, u8::wrapping_mul, 4));
}

struct Table<'t>(&'t [&'t str]);

#[staged]
impl<'t> Table<'t> {
    #[staged(late(at))]
    fn get(&self, at: usize) -> &'t str {
        self.0[at]
    }

    #[staged(late(at))]
    fn after(&self, skip: usize, at: usize) -> &'t str {
        self.get(at + skip)
    }

    #[staged(late(at))]
    fn name(&self, _unused: &str, at: usize) -> &str {
        self.0[at]
    }
}

#[test]
fn the_lifetimes_of_the_impl_precede_early() {
    let table = Table(&["a", "b"]);
    let boundary: TableAfterBoundary<'static, '_> = table.after_stage1(1);
    assert_eq!(boundary.stage2(0), "b");
    assert_eq!(table.name_stage1("").stage2(0), "a");
}

#[staged(late(x))]
fn counted(names: &mut Vec<&str>, x: usize) -> usize {
    names.push("b");
    x + names.len()
}

#[staged(late(text))]
#[allow(clippy::needless_lifetimes)]
fn is_current<'a>(current: &Cell<&'a str>, text: &str) -> bool {
    current.get() == text
}

#[test]
fn an_invariant_lifetime_needs_a_name_only_if_it_is_held() {
    let (cell, mut names): (Cell<&'static str>, Vec<&'static str>) = (Cell::new("a"), Vec::new());
    assert_eq!(counted::stage1(&mut names).stage2(1), 2);
    assert!(is_current::stage1(&cell).stage2("a"));
}

#[staged]
mod lending {
    #[staged(late(x))]
    pub fn digits(n: u32, x: usize) -> usize {
        let text: String = n.to_string();
        length(&text, x)
    }

    #[staged(late(x))]
    pub fn length(text: &str, x: usize) -> usize {
        if text.len() > 4 {
            return x + text.len();
        }
        let longer: String = format!("{text}{text}");
        length(&longer, x)
    }

    #[staged(late(x))]
    pub fn even(words: &[&str], x: &str) -> bool {
        match words {
            [] => false,
            [first, rest @ ..] => *first == x || odd(rest, x),
        }
    }

    #[staged(late(x))]
    pub fn odd(others: &[&str], x: &str) -> bool {
        !others.is_empty() && even(&others[1..], x)
    }
}

#[test]
fn a_call_within_the_block_may_lend_a_local() {
    let boundary: lending::DigitsBoundary = lending::digits::stage1(12);
    assert_eq!(boundary.stage2(1), lending::digits(12, 1));
}

#[test]
fn functions_that_call_each_other_share_early() {
    let boundary: lending::OddBoundary<'_> = lending::odd::stage1(&["a", "b", "c"]);
    assert_eq!((boundary.stage2("b"), boundary.stage2("c")), (true, false));
}
