//! Assignments of every form, and the order in which operands and temporaries come and go.

use staged::{staged, Next};
use std::cell::RefCell;

struct Pair {
    low: u32,
    high: u32,
}

struct Two(u32, u32);

#[staged(infer, unsplit)]
fn shuffled(n: u32, x: Next<u32>) -> Next<[u32; 4]> {
    let (mut a, mut b, mut c, mut d) = (n, n + 1, n + 2, n + 3);
    match x {
        0 => [a, b] = [b, a],
        1 => Pair { low: c, high: _ } = Pair { low: 50, high: Pair { low: 0, high: 1 }.high },
        2 => Two(d, ..) = Two(60, Two(0, 1).1),
        _ => {}
    }
    [a, b, c, d]
}

#[test]
fn a_destructuring_assignment_changes_each_of_its_variables() {
    assert_agrees!(shuffled, [(1)], [(0), (1), (2), (3)]);
}

#[staged(infer, unsplit)]
fn stored(n: usize, x: Next<usize>) -> Next<[usize; 4]> {
    let (mut slots, mut at) = ([x; 4], n);
    slots[at] = {
        at += 1;
        at * 10
    };
    slots
}

#[staged(unsplit)]
fn marked_store(mut stack: Vec<usize>, fill: Next<usize>) -> Next<[usize; 4]> {
    let mut slots = next!([prev!(fill); 4]);
    next!(prev!(slots)[hold!(stack.remove(0))] = hold!(stack.remove(0)));
    slots
}

#[test]
fn an_assignment_computes_its_value_before_its_place() {
    assert_agrees!(stored, [(1)], [(7)]);
    assert_agrees!(marked_store, [(vec![3, 1])], [(7)]);
}

#[staged(infer, unsplit)]
fn folded(n: u32, x: Next<u32>) -> Next<u32> {
    let mut start = n;
    (0..start).fold(
        {
            start += 2;
            start
        },
        |sum, item| sum + item.pow(2) * x,
    )
}

#[test]
fn a_fold_evaluates_its_source_before_its_start() {
    assert_agrees!(folded, [(3)], [(2)]);
}

#[staged(infer, unsplit)]
fn still_borrowed(n: u32, cell: Next<&RefCell<u32>>) -> Next<(u32, bool)> {
    let (value, is_free) = (*cell.borrow() + n, cell.try_borrow_mut().is_ok());
    (value, is_free)
}

#[test]
fn the_temporaries_of_a_let_live_to_its_end() {
    assert_agrees!(still_borrowed, [(3)], [(&RefCell::new(1))]);
}

#[staged(unsplit)]
fn first_multiple(steps: &[u32], x: Next<u32>) -> Next<u32> {
    for &step in steps {
        next!(if prev!(x) % hold!(step) != 0 {
            continue;
        });
        return hold!(step);
    }
    steps.iter().map(|step| next!(hold!(*step) + prev!(x))).sum()
}

#[test]
fn a_stage_1_return_may_follow_a_stage_2_continue() {
    assert_agrees!(first_multiple, [(&[3, 5])], [(9), (10), (7)]);
}
