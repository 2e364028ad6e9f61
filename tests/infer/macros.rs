//! A macro is not a function: it may skip or repeat an argument, bind, change, jump or quote.

use staged::{staged, Next};

macro_rules! thrice {
    ($step:expr) => {
        $step + $step + $step
    };
}

macro_rules! unless {
    ($test:expr, $value:expr) => {
        if $test {
            0
        } else {
            $value
        }
    };
}

#[staged(infer, unsplit)]
fn popped(n: u32, x: Next<u32>) -> Next<(u32, usize)> {
    let mut stack: Vec<u32> = vec![n, 2, 3, 4, 5];
    let sum = thrice!(stack.pop().unwrap_or(0) * x) + unless!(x > 1, stack.pop().unwrap_or(0));
    (sum, stack.len())
}

#[test]
fn an_argument_runs_as_often_as_the_macro_says() {
    assert_agrees!(popped, [(1)], [(1), (2)]);
}

macro_rules! double {
    ($name:ident) => {
        let $name = $name * 2;
    };
}

#[staged(infer, unsplit)]
fn rebound(n: u32, x: Next<u32>) -> Next<u32> {
    let mut count = n;
    macro_rules! count_one {
        () => {
            count += 1
        };
    }
    if x > 0 {
        count_one!();
    }
    double!(n);
    n * 100 + count
}

#[test]
fn a_macro_may_bind_a_name_or_change_a_variable_that_it_is_not_given() {
    assert_agrees!(rebound, [(3)], [(0), (1)]);
}

macro_rules! skip_if {
    ($test:expr) => {
        if $test {
            continue;
        }
    };
}

macro_rules! or_return {
    ($optional:expr, $result:expr) => {
        match $optional {
            Some(value) => value,
            None => return $result,
        }
    };
}

#[staged(infer, unsplit)]
fn others(list: &[u32], bonus: Option<u32>, x: Next<u32>) -> Next<u32> {
    let mut count: u32 = or_return!(bonus, 99);
    for &item in list {
        skip_if!(item == x);
        count += 1;
    }
    count
}

#[test]
fn a_macro_may_jump() {
    assert_agrees!(others, [(&[1, 2, 1], Some(10)), (&[1], None)], [(1), (5)]);
}

macro_rules! shown {
    ($value:expr) => {
        format!("{}: {}", stringify!($value), $value)
    };
}

#[staged(infer)]
fn quoted(n: u32, x: Next<u32>) -> Next<String> {
    assert!(x != n + 1);
    shown!(x + n * n)
}

#[test]
fn text_is_made_of_the_tokens_that_were_written() {
    assert_eq!(quoted::stage1(2).stage2(1), "x + n * n: 5");
    let complaint = std::panic::catch_unwind(|| quoted::stage1(2).stage2(3)).unwrap_err();
    assert_eq!(complaint.downcast_ref::<&str>(), Some(&"assertion failed: x != n + 1"));
}

#[staged(infer, unsplit)]
fn left_over(n: u32, x: Next<u32>) -> Next<usize> {
    let mut queue: Vec<u32> = vec![n, n];
    assert!(x < 10, "stopped at {:?}", queue.pop());
    queue.len()
}

#[test]
fn the_message_of_an_assertion_runs_only_if_it_fails() {
    assert_agrees!(left_over, [(4)], [(0)]);
}
