//! Recursion, blocks and `memo`.

use crate::{counted, work};
use staged::{staged, Next};

#[staged(infer, unsplit)]
fn count_up(steps: u32, x: Next<u64>) -> Next<u32> {
    if x <= 1 {
        steps
    } else {
        count_up(steps + 1, x / 2)
    }
}

#[staged(infer, unsplit)]
fn wander(n: u32, x: Next<u32>) -> Next<u32> {
    if x == 0 {
        return n;
    }
    if n < 5 {
        wander(n + 1, x - 1)
    } else {
        wander(n / 2, x - 1)
    }
}

#[derive(Clone, Copy)]
enum Op {
    Decrement,
    JumpIfPositive(usize),
    Halt,
}

#[staged(infer, unsplit)]
fn run(code: &[Op], pc: usize, acc: Next<i32>, steps: Next<u32>) -> Next<u32> {
    match code[pc] {
        Op::Decrement => run(code, pc + 1, acc - 1, steps + 1),
        Op::JumpIfPositive(to) => {
            if acc > 0 {
                run(code, to, acc, steps)
            } else {
                run(code, pc + 1, acc, steps)
            }
        }
        Op::Halt => steps,
    }
}

#[test]
fn recursion_that_no_early_base_case_ends_runs_at_stage_two() {
    assert_agrees!(count_up, [(0)], [(1), (1000)]);
    assert_agrees!(wander, [(0)], [(0), (20)]);
    assert_agrees!(run, [(&[Op::Decrement, Op::JumpIfPositive(0), Op::Halt], 0)], [(0, 0), (9, 0)]);
}

#[staged(infer, unsplit)]
fn collatz(fuel: u32, x: Next<u64>) -> Next<u64> {
    if fuel == 0 {
        x
    } else if x & 1 == 0 {
        collatz(fuel - 1, x / 2)
    } else {
        collatz(fuel - 1, 3 * x + 1)
    }
}

#[test]
fn two_late_arms_that_each_take_one_step_are_not_unfolded() {
    assert_agrees!(collatz, [(100)], [(27)]);
}

#[staged(infer, unsplit)]
fn search(sorted: &[i32], low: usize, high: usize, x: Next<i32>) -> Next<Option<usize>> {
    if work(low >= high) {
        return None;
    }
    let middle = (low + high) / 2;
    if x == sorted[middle] {
        Some(middle)
    } else if x < sorted[middle] {
        search(sorted, low, middle, x)
    } else {
        search(sorted, middle + 1, high, x)
    }
}

#[test]
fn a_search_that_halves_its_range_becomes_a_tree() {
    assert_agrees!(search, [(&[1, 3, 5, 7, 9], 0, 5)], [(0), (1), (7), (8)]);
    let boundary = search::stage1(&[1, 3, 5, 7, 9], 0, 5);
    assert_eq!(counted(|| boundary.stage2(9)), (Some(4), 0));
}

#[staged(infer, unsplit)]
fn accumulate(n: u32, acc: u32, x: Next<u32>) -> Next<u32> {
    if n == 0 {
        acc
    } else {
        accumulate(n - 1, acc + x, x)
    }
}

#[test]
fn a_late_value_may_be_passed_for_an_early_parameter() {
    assert_agrees!(accumulate, [(0, 1), (4, 1)], [(0), (3)]);
}

#[staged(infer, memo)]
fn divides(n: u32, seen: u32, bits: Next<&[bool]>) -> Next<bool> {
    match bits {
        [] => seen == 0,
        [true, rest @ ..] => divides(n, work((seen + 1) % n), rest),
        [false, rest @ ..] => divides(n, seen, rest),
    }
}

#[test]
fn memo_keeps_unguarded_recursion_at_stage_one() {
    let (automaton, states) = counted(|| divides::stage1(3, 0));
    assert_eq!((states, counted(|| automaton.stage2(&[true, false, true, true]))), (3, (true, 0)));
    assert!(!automaton.stage2(&[true]));
}

#[staged(infer, unsplit)]
mod tree {
    use staged::Next;

    pub enum Node {
        Leaf(i64),
        Input(String),
        Scale(i64, Box<Node>),
        Sum(Vec<Node>),
    }

    fn slot(name: &str) -> usize {
        crate::work(name.len() - 1)
    }

    pub fn eval(node: &Node, inputs: Next<&[i64]>) -> Next<i64> {
        match node {
            Node::Leaf(value) => *value,
            Node::Input(name) => inputs[slot(name)],
            Node::Scale(by, inside) => by * eval(inside, inputs),
            Node::Sum(terms) => sum(terms, inputs),
        }
    }

    fn sum(terms: &[Node], inputs: Next<&[i64]>) -> Next<i64> {
        terms.iter().map(|term| eval(term, inputs)).sum()
    }
}

#[test]
fn mutually_recursive_functions_split_together() {
    use tree::Node::{Input, Leaf, Scale, Sum};
    let node = Sum(vec![Leaf(1), Scale(3, Box::new(Input("yy".to_owned()))), Input("x".to_owned())]);
    assert_agrees!(tree::eval, [(&node)], [(&[10, 100])]);
    let boundary = tree::eval::stage1(&node);
    assert_eq!(counted(|| boundary.stage2(&[1, 2])), (8, 0));
}

#[staged(infer, unsplit)]
fn holds_a_callers_local(list: &[u8], depth: u32, i: Next<usize>) -> Next<u8> {
    if depth == 0 {
        return list[i];
    }
    let doubled: Vec<u8> = list.iter().map(|item| item * 2).collect();
    holds_a_callers_local(&doubled, depth - 1, i)
}

#[test]
fn a_callee_copies_what_its_caller_lends() {
    assert_agrees!(holds_a_callers_local, [(&[1, 2], 0), (&[1, 2], 3)], [(0), (1)]);
}

enum Rule {
    Prefix(String),
    Longer(usize),
    After(String, Box<Rule>),
    All(Vec<Rule>),
}

#[staged(infer, unsplit)]
fn accepts(rule: &Rule, text: Next<&str>) -> Next<bool> {
    match rule {
        Rule::Prefix(prefix) => text.starts_with(prefix.as_str()),
        Rule::Longer(than) => text.len() > work(*than),
        Rule::After(mark, inside) => text.split(mark.as_str()).any(|part| accepts(inside, part)),
        Rule::All(rules) => rules.iter().all(|rule| accepts(rule, text)),
    }
}

#[test]
fn an_arm_whose_variables_cannot_be_held_leaves_the_other_arms_early() {
    let rule = Rule::All(vec![Rule::Prefix("a".to_owned()), Rule::After("-".to_owned(), Box::new(Rule::Longer(1)))]);
    assert_agrees!(accepts, [(&rule)], [("a"), ("ab"), ("bb")]);
    let boundary = accepts::stage1(&rule);
    assert_eq!(counted(|| boundary.stage2("ab")), (true, 0));
}

#[staged(infer, memo)]
fn count_down(pc: u8, n: Next<&mut u32>) {
    if *n > 0 {
        *n -= 1;
        count_down(pc ^ 1, n);
    }
}

#[staged(infer, memo)]
fn has_even_length(so_far: bool, text: Next<&[u8]>) -> Next<bool> {
    let Some((first, rest)) = text.split_first() else { return so_far };
    has_even_length(!so_far, if *first == 0 { rest } else { &text[1..] })
}

#[test]
fn inferred_tail_calls_run_as_loops() {
    let mut left = 500_000;
    count_down::stage1(0).stage2(&mut left);
    assert_eq!((left, has_even_length::stage1(true).stage2(&vec![0; 500_001])), (0, false));
}

#[staged(infer, memo)]
fn returns_its_call(pc: u8, n: Next<&mut u32>) {
    if *n > 0 {
        *n -= 1;
        return if pc == 0 { returns_its_call(1, n) } else { returns_its_call(0, n) };
    }
    *n = 7;
}

#[staged(infer, memo)]
fn returns_after_its_call(pc: u8, n: Next<&mut u32>) {
    if *n > 0 {
        *n -= 1;
        returns_after_its_call(pc ^ 1, n);
        return;
    }
    *n = 7;
}

#[staged(infer, memo)]
fn may_fail_early(pc: u8, n: Next<&mut u32>) -> Option<Next<()>> {
    1_u8.checked_sub(pc)?;
    if *n % 2 == 1 {
        *n -= 1;
        return may_fail_early(pc ^ 1, n);
    }
    if *n > 0 {
        *n -= 1;
        may_fail_early(pc ^ 1, n)?;
    }
    Some(())
}

#[test]
fn inferred_calls_with_no_result_run_as_loops() {
    let mut left = [500_000; 3];
    returns_its_call::stage1(0).stage2(&mut left[0]);
    returns_after_its_call::stage1(0).stage2(&mut left[1]);
    may_fail_early::stage1(0).unwrap().stage2(&mut left[2]);
    assert_eq!(left, [7, 7, 0]);
}
