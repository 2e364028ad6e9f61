//! Stage 1 ends where the plain function does, and is not exponential.

use crate::{counted, work};
use staged::staged;
use std::rc::Rc;

#[staged(late(x))]
fn root(most: u64, x: u64) -> u64 {
    for i in 0..most {
        if work(i * i) >= x {
            return i;
        }
    }
    most
}

#[test]
fn a_range_is_laid_out_only_if_it_is_short() {
    assert_agrees!(root, [(10), (u64::MAX)], [(0), (50), (500)]);
    let short = root::stage1(10);
    assert_eq!(counted(|| short.stage2(50)), (8, 0));
}

#[staged(late(goal))]
fn hops(links: &[usize], goal: usize) -> Result<usize, usize> {
    let (mut at, mut count) = (0, 0);
    while let Some(&to) = links.get(at) {
        if count == goal {
            return Ok(at);
        }
        count += 1;
        at = work(to);
    }
    Err(count)
}

#[test]
fn past_its_limit_a_cursor_goes_on_at_stage_2() {
    assert_agrees!(hops, [(&[1, 2, 0]), (&[1, 5])], [(0), (4), (70_000)]);
    let ending = hops::stage1(&[1, 5]);
    assert_eq!(counted(|| ending.stage2(9)), (Err(2), 0));
}

#[staged(late(wanted))]
fn halvings(start: u64, wanted: bool) -> u64 {
    if !wanted {
        return 0;
    }
    let (mut n, mut count) = (start, 0);
    while n != 1 {
        n /= 2;
        count += 1;
    }
    count
}

#[test]
fn a_loop_that_never_ends_is_harmless_where_stage_2_skips_it() {
    assert_agrees!(halvings, [(0)], [(false)]);
    assert_agrees!(halvings, [(64)], [(true)]);
}

#[staged(late(text))]
fn fits(pattern: &[u8], text: &[u8]) -> bool {
    match pattern.split_first() {
        None => text.is_empty(),
        Some((b'*', rest)) => fits(rest, text) || (!text.is_empty() && fits(pattern, &text[1..])),
        Some((&letter, rest)) => text.first() == Some(&work(letter)) && fits(rest, &text[1..]),
    }
}

#[staged(late(sum))]
fn ways(coins: &[u32], from: usize, sum: u32) -> u32 {
    let mut count = u32::from(sum == 0);
    for (i, &coin) in coins.iter().enumerate().skip(from) {
        if coin <= sum {
            count += ways(coins, i + 1, sum - coin);
        }
    }
    count
}

#[test]
fn backtracking_shares_its_nodes() {
    let pattern = b"a*".repeat(40);
    let (boundary, calls) = counted(|| fits::stage1(&pattern));
    assert_eq!((calls, counted(|| boundary.stage2(b"ab"))), (40, (false, 0)));
    assert_agrees!(fits, [(b"a*c")], [(b"abbc"), (b"abb")]);
    let coins: Vec<u32> = (1..60).collect();
    assert_agrees!(ways, [(&coins, 0)], [(0), (9)]);
}

#[staged(late(x))]
fn countdown(n: u64, x: u64) -> u64 {
    if n == 0 || x == 0 {
        return n;
    }
    countdown(n - 1, x - 1)
}

#[test]
fn past_its_limit_a_recursion_runs_as_the_plain_function() {
    let boundary = countdown::stage1(u64::MAX);
    assert_eq!([3, 100_010].map(|x| u64::MAX - boundary.stage2(x)), [3, 100_010]);
}

enum Circuit {
    Input(usize),
    Either(Rc<Circuit>, Rc<Circuit>),
}

#[staged(late(inputs))]
fn is_on(circuit: &Circuit, inputs: &[bool]) -> bool {
    match circuit {
        Circuit::Input(at) => inputs[*at],
        Circuit::Either(left, right) => is_on(left, inputs) || is_on(right, inputs),
    }
}

#[test]
fn a_shared_subtree_is_prepared_once() {
    let circuit = (0..80).fold(Rc::new(Circuit::Input(0)), |below, _| Rc::new(Circuit::Either(below.clone(), below)));
    assert!(is_on::stage1(&circuit).stage2(&[true]));
}

#[staged(late(x), owned)]
fn endless(n: u64, x: u64) -> u64 {
    if x == 0 {
        return n;
    }
    endless(n + 1, x - 1)
}

#[test]
fn an_owned_boundary_cannot_fall_back() {
    assert!(endless::try_stage1(0).is_err());
}

#[staged(late(at))]
fn suffixes(list: &[u32], at: usize) -> u32 {
    let squares: Vec<u32> = list.iter().map(|item| item * item).collect();
    let mut sum = 0;
    for from in 0..squares.len() {
        let suffix = &squares[from..];
        sum += suffix.get(at).unwrap_or(&0);
    }
    sum
}

#[test]
fn a_local_table_is_held_once_for_all_its_slices() {
    let size = |length: usize| format!("{:?}", suffixes::stage1(&vec![1; length])).len();
    assert!(size(400) < 6 * size(100));
    assert_agrees!(suffixes, [(&[1, 2, 3])], [(1)]);
}

struct Span {
    numbers: std::ops::Range<i64>,
}

#[staged(late(x))]
fn first_above(span: &Span, x: i64) -> i64 {
    for number in span.numbers.clone() {
        if work(number) > x {
            return number;
        }
    }
    -1
}

struct Ring {
    next: Option<&'static Ring>,
}

static RING: Ring = Ring { next: Some(&RING) };

#[staged(late(steps))]
fn walk(ring: &Ring, steps: u32) -> u32 {
    match ring.next {
        Some(next) if steps > 0 => 1 + walk(next, steps - 1),
        _ => 0,
    }
}

#[test]
fn a_stored_range_and_a_ring_of_references_do_not_count_as_finite() {
    assert_agrees!(first_above, [(&Span { numbers: 0..i64::MAX })], [(5)]);
    assert_agrees!(walk, [(&RING)], [(0), (5)]);
}
