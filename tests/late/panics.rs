//! What would panic under stage-2 control panics in stage 2, and only if that gets there.

use crate::{counted, work};
use staged::staged;
use std::panic::{catch_unwind, AssertUnwindSafe};

fn complaint<T>(run: impl FnOnce() -> T) -> Option<String> {
    let payload = catch_unwind(AssertUnwindSafe(run)).err()?;
    payload.downcast_ref::<String>().cloned().or(payload.downcast_ref::<&str>().map(ToString::to_string))
}

#[staged(late(which))]
fn risky(list: &[u8], text: &str, none: Option<u8>, zero: u8, which: u8) -> u8 {
    match which {
        0 => list[3],
        1 => 10 / zero,
        2 => 10 % zero,
        3 => none.unwrap(),
        4 => text.parse::<u8>().expect("a number"),
        5 => zero - 1,
        6 => list[0] * 100,
        7 => 1 << (zero + 8),
        8 => {
            let mut copy = list.to_vec();
            copy[list.len()] += 1;
            copy[0]
        }
        _ => which,
    }
}

#[test]
fn stage_2_panics_as_the_plain_function_does() {
    let boundary = risky::stage1(&[5], "five", None, 0);
    assert_eq!(boundary.stage2(9), 9);
    for which in 0..9 {
        assert_eq!(complaint(|| boundary.stage2(which)), complaint(|| risky(&[5], "five", None, 0, which)));
    }
    assert_eq!(complaint(|| boundary.stage2(1)).as_deref(), Some("attempt to divide by zero"));
}

#[staged(late(x))]
fn sliced(text: &str, from: usize, x: usize) -> usize {
    if x == 0 {
        return 0;
    }
    let rest = &text[from..];
    work(rest.len()) + x
}

#[test]
fn stage_1_skips_what_follows_a_failure() {
    let (boundary, calls) = counted(|| sliced::stage1("é", 1));
    assert_eq!((boundary.stage2(0), calls), (0, 0));
    assert!(complaint(|| boundary.stage2(1)).is_some());
    assert_agrees!(sliced, [("abc", 1)], [(0), (2)]);
}

#[staged(late(x))]
fn slope(knots: &[f64], x: f64) -> f64 {
    if x < knots[0] {
        return 0.0;
    }
    for (i, knot) in knots.iter().enumerate() {
        if x < *knot {
            return work(knot - knots[i - 1]);
        }
    }
    1.0
}

#[test]
fn a_failure_in_one_iteration_spares_the_others() {
    let boundary = slope::stage1(&[1.0, 3.0, 7.0]);
    assert_eq!(counted(|| [0.0, 2.0, 4.0, 8.0].map(|x| boundary.stage2(x))), ([0.0, 2.0, 4.0, 1.0], 0));
}

#[staged(late(x))]
fn summed(list: &[u32], x: u32) -> u32 {
    if x == 0 {
        return 0;
    }
    let mut sum = 0;
    for i in 1..list.len() {
        sum += list[i] / list[i - 1];
    }
    sum + x
}

#[test]
fn an_early_loop_leaves_one_branch_however_long_it_is() {
    let size = |length: usize| format!("{:?}", summed::stage1(&vec![1; length])).len();
    assert_eq!(size(200), size(900));
    assert_agrees!(summed, [(&[0, 1])], [(0)]);
}

#[staged(late(x))]
fn ratios(list: &[u32], x: u32) -> u32 {
    if x > 0 {
        x + list.iter().map(|item| 60 / item).sum::<u32>()
    } else {
        0
    }
}

#[test]
fn a_traversal_puts_off_the_panic_of_its_closure() {
    assert_agrees!(ratios, [(&[2, 0])], [(0)]);
    assert_agrees!(ratios, [(&[2, 3])], [(1)]);
}
