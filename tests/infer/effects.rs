//! Mutation, aliases, closures, cells, printing and panics.

use crate::{counted, work};
use staged::{staged, Next};
use std::cell::{Cell, RefCell};
use std::fmt::Write;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::Mutex;

#[staged(infer, unsplit)]
fn through_aliases(n: i32, x: Next<i32>) -> Next<Vec<i32>> {
    let (mut a, mut b) = (n, n + 1);
    let mut list = [n; 3];
    let mut untouched = [n];
    let alias = &mut a;
    if x > 0 {
        *alias += 1;
    }
    for item in list.iter_mut() {
        *item *= x;
    }
    std::mem::swap(&mut b, &mut list[0]);
    let top = untouched.last_mut().unwrap();
    *top += 5;
    vec![a, b, list[0], list[1], untouched[0]]
}

#[test]
fn a_change_through_a_mutable_borrow_makes_its_owner_late() {
    assert_agrees!(through_aliases, [(2)], [(0), (3)]);
}

struct Counter(u32);

impl Counter {
    fn get(&mut self) -> u32 {
        self.0 += 1;
        self.0
    }
}

#[staged(infer, unsplit)]
fn draws(start: u32, times: Next<u32>) -> Next<u32> {
    let mut counter = Counter(start);
    let mut stack = vec![start, 1, 2, 3];
    for _ in 0..times {
        counter.get();
        stack.pop();
    }
    counter.get() + stack.len() as u32
}

#[test]
fn a_method_under_late_control_may_change_its_receiver() {
    assert_agrees!(draws, [(5)], [(0), (3)]);
}

#[staged(infer, unsplit)]
fn snapshots(n: usize, i: Next<usize>) -> Next<usize> {
    let mut table = vec![1usize];
    let mut total = 0;
    for k in 0..n {
        table.push(work(k * k));
        total += table[i % table.len()];
    }
    total
}

#[test]
fn stage_two_sees_an_early_variable_as_it_was_at_each_use() {
    assert_agrees!(snapshots, [(0), (4)], [(0), (3), (4)]);
    let boundary = snapshots::stage1(4);
    assert_eq!(counted(|| boundary.stage2(3)).1, 0);
}

#[staged(infer, unsplit)]
fn with_closures(k: i32, x: Next<i32>) -> Next<(i32, i32, i32)> {
    let square = |v: i32| work(v * v);
    let offset: i32 = square(k);
    let shift = |v: i32| v + offset;
    let mut calls = 0;
    let mut count = || calls += k;
    if x > 0 {
        count();
    }
    (shift(x), shift(k), calls)
}

#[test]
fn a_closure_is_late_only_if_stage_two_needs_it() {
    assert_agrees!(with_closures, [(3)], [(0), (2)]);
    let boundary = with_closures::stage1(3);
    assert_eq!(counted(|| boundary.stage2(2)).1, 0);
}

#[staged(infer, unsplit)]
fn local_cells(k: u32, x: Next<u32>) -> Next<u32> {
    let (cell, log) = (Cell::new(k), RefCell::new(vec![k]));
    let lock = Mutex::new(k);
    for _ in 0..x {
        cell.set(cell.get() + 1);
        log.borrow_mut().push(k);
        *lock.lock().unwrap() += k;
    }
    let logged = log.borrow().len() as u32;
    cell.get() + logged + lock.into_inner().unwrap()
}

#[staged(infer)]
fn ticket(next: &AtomicU32, step: u32, x: Next<u32>) -> Next<u32> {
    next.fetch_add(step, Ordering::Relaxed) + x
}

#[test]
fn cells_locks_and_atomics_are_late() {
    assert_agrees!(local_cells, [(2)], [(0), (3), (3)]);
    let next = AtomicU32::new(0);
    let boundary = ticket::stage1(&next, 10);
    assert_eq!([boundary.stage2(1), boundary.stage2(1)], [1, 11]);
}

fn clock() -> u32 {
    work(7)
}

#[staged(infer)]
fn reports(k: u32, x: Next<u32>) -> Next<u32> {
    println!("{k} {}", work(0));
    clock() + x
}

#[test]
fn printing_and_calls_on_no_early_data_run_at_stage_two() {
    let (boundary, early) = counted(|| reports::stage1(1));
    assert_eq!((early, counted(|| boundary.stage2(1))), (0, (8, 2)));
}

#[staged(infer, unsplit)]
fn describe(name: &str, width: usize, x: Next<f64>) -> Next<String> {
    let title = format!("[{name}]").to_uppercase();
    let mut out = String::new();
    write!(out, "{title} {x:>width$.2}").unwrap();
    assert!(!out.is_empty(), "{name} is empty");
    out + if matches!(name, "a" | "b") { "!" } else { "?" }
}

#[test]
fn macros_take_operands_of_both_stages() {
    assert_agrees!(describe, [("a", 8), ("z", 0)], [(1.5)]);
}

#[staged(infer)]
fn checked(limit: i32, x: Next<i32>) -> Next<i32> {
    if x < 0 {
        assert!(limit > 0, "no room below zero");
        let scale = match limit {
            1 => panic!("the limit is {limit}"),
            other => other,
        };
        return x * scale;
    }
    x
}

#[test]
fn a_panic_under_late_control_waits_for_stage_two() {
    assert_eq!([0, 1, 2].map(|limit| checked::stage1(limit).stage2(4)), [4, 4, 4]);
    let panics = [0, 1, 2].map(|limit| std::panic::catch_unwind(|| checked::stage1(limit).stage2(-1)).is_err());
    assert_eq!(panics, [true, true, false]);
}

struct Sink<'a> {
    items: &'a mut Vec<i32>,
}

#[staged(infer, unsplit)]
fn cut_short(n: i32, x: Next<i32>) -> Next<(Vec<i32>, Option<i32>, Vec<i32>)> {
    let mut list = vec![n; 3];
    for (i, item) in list.iter_mut().enumerate() {
        if i as i32 == x {
            break;
        }
        *item += 1;
    }
    let mut rest = 0..n;
    for item in rest.by_ref() {
        if item == x {
            break;
        }
    }
    let mut stack = vec![n; 2];
    let sink = Sink { items: &mut stack };
    if x > 1 {
        let _last = sink.items.pop();
    }
    (list, rest.next(), stack)
}

#[test]
fn a_borrow_that_was_taken_before_late_control_is_followed_into_it() {
    assert_agrees!(cut_short, [(4)], [(0), (2), (9)]);
}
