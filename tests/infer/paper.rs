//! The examples of Lambdamix split as its minimal completions do.

use crate::{counted, work};
use staged::{staged, Next};

#[staged(infer)]
fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if work(exp == 0) {
        1
    } else {
        base * power(base, exp - 1)
    }
}

#[test]
fn power_tests_its_exponent_only_at_stage_one() {
    let (fifth, tests) = counted(|| power::stage1(5));
    assert_eq!((tests, counted(|| fifth.stage2(3))), (6, (243, 0)));
}

#[staged(infer)]
fn lookup(name: &str, names: &[&str], values: Next<&[i32]>) -> Next<Option<i32>> {
    if names.is_empty() {
        None
    } else if work(names[0] == name) {
        Some(values[0])
    } else {
        lookup(name, &names[1..], &values[1..])
    }
}

#[test]
fn lookup_compares_names_only_at_stage_one() {
    let (third, comparisons) = counted(|| lookup::stage1("c", &["a", "b", "c", "d"]));
    assert_eq!((comparisons, counted(|| third.stage2(&[1, 2, 3, 4]))), (3, (Some(3), 0)));
    assert_eq!(lookup::stage1("z", &["a"]).stage2(&[1]), None);
}

fn cons(head: i32, mut tail: Vec<i32>) -> Vec<i32> {
    tail.insert(0, head);
    tail
}

#[staged(infer)]
fn append_to_late(xs: &[i32], ys: Next<Vec<i32>>) -> Next<Vec<i32>> {
    match work(xs.len()) {
        0 => ys,
        _ => cons(xs[0], append_to_late(&xs[1..], ys)),
    }
}

#[test]
fn append_with_the_first_list_early_unfolds() {
    let (prefix, tests) = counted(|| append_to_late::stage1(&[1, 2]));
    assert_eq!((tests, counted(|| prefix.stage2(vec![3]))), (3, (vec![1, 2, 3], 0)));
}

#[staged(infer)]
fn append_to_early(xs: Next<&[i32]>, ys: &[i32]) -> Next<Vec<i32>> {
    match xs {
        [] => {
            let copy: Vec<i32> = work(ys.to_vec());
            copy
        }
        [x, rest @ ..] => cons(*x, append_to_early(rest, ys)),
    }
}

#[test]
fn append_with_the_second_list_early_stays_a_recursion_and_holds_that_list_once() {
    let (suffix, copies) = counted(|| append_to_early::stage1(&[3, 4]));
    assert_eq!((copies, counted(|| suffix.stage2(&[1, 2]))), (1, (vec![1, 2, 3, 4], 0)));
    assert_eq!(suffix.stage2(&[]), [3, 4]);
}
