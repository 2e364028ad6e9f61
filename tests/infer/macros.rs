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

mod elsewhere {
    #[allow(unused_macros)]
    macro_rules! halved {
        ($value:expr) => {
            return $value
        };
    }
}

macro_rules! halved {
    ($value:expr) => {{
        fn width<T: ?Sized>(value: &T) -> usize {
            size_of_val(value)
        }
        let half = |whole: u32| -> Option<u32> { Some(whole.checked_div(2)? + 1) };
        let found = half($value);
        assert!(width(&found) > 0);
        'done: {
            let Some(found) = found else { break 'done 0 };
            found
        }
    }};
}

#[staged(infer)]
fn contained(n: u32, x: Next<u32>) -> (u32, Next<u32>) {
    macro_rules! squared {
        ($value:expr) => {{
            let x = $value;
            x * x
        }};
    }
    let half: u32 = halved!(n);
    let square: u32 = squared!(half);
    (square, square + x)
}

#[test]
fn what_stays_inside_a_macro_leaves_it_at_stage_one() {
    let (square, boundary) = contained::stage1(4);
    assert_eq!((square, boundary.stage2(1)), (9, 10));
}

macro_rules! set {
    (@last $name:ident $value:expr) => { let $name = $value; };
    (@middle $name:ident $value:expr) => { set!(@last $name $value); };
    ($name:ident, $value:expr) => { set!(@middle $name $value); };
}

macro_rules! run {
    ($statement:stmt) => {
        $statement
    };
}

#[staged(infer, unsplit)]
fn redeclared(n: u32, x: Next<u32>) -> Next<u32> {
    let (first, second) = (n, n + 1);
    let sum = first + second;
    set!(first, x);
    run!(let second: u32 = x + 2);
    sum + first * second
}

#[test]
fn a_macro_may_declare_from_a_nested_rule_or_a_statement_it_is_given() {
    assert_agrees!(redeclared, [(1), (4)], [(0), (7)]);
}

macro_rules! entry {
    ($key:ident : $value:expr => $text:literal) => {
        format!($text).len() as u32 + $key * $value
    };
}

#[staged(infer, unsplit)]
fn keyed(n: u32, x: Next<u32>) -> Next<u32> {
    let (scale, label) = (x, x);
    let sum = scale + label;
    let (scale, label) = (n, n * 1000);
    entry!(scale: sum => "{label}")
}

#[test]
fn a_key_or_a_format_string_names_the_nearest_variable() {
    assert_agrees!(keyed, [(1), (4)], [(0), (7)]);
}

macro_rules! by_form {
    (n, $rest:expr) => {
        100 + $rest
    };
    ($left:tt + $right:tt, $rest:expr) => {
        $left * $right + $rest
    };
    ($other:expr, $rest:expr) => {
        $other + $rest
    };
}

macro_rules! triple_first {
    ($($term:tt)*) => { 3 * $($term)* };
}

macro_rules! apply {
    ($called:ident, $value:expr) => {
        $called!($value).len() as u32
    };
}

use shown as displayed;

#[staged(infer, unsplit)]
fn as_written(n: u32, x: Next<u32>) -> Next<(u32, u32, u32, u32, String)> {
    (by_form!(n, x), by_form!(n + 5, x), triple_first!(n + 1 + x), apply!(stringify, n + x), displayed!(n + x))
}

#[test]
fn a_macro_that_depends_on_its_tokens_gets_them_as_written() {
    assert_agrees!(as_written, [(1), (4)], [(0), (7)]);
}

macro_rules! times {
    ($count:expr, $step:expr) => {
        for _ in 0..$count {
            $step
        }
    };
}

#[staged(infer, unsplit)]
fn capped(n: u32, x: Next<u32>) -> Next<u32> {
    let mut total = 0u32;
    for _ in 0..n {
        times!(x, {
            if total > 2 {
                break;
            }
            total += 1;
        });
        total += 10;
    }
    total
}

#[test]
fn a_break_in_an_argument_leaves_the_loop_of_the_macro() {
    assert_agrees!(capped, [(0), (3)], [(0), (7)]);
}

#[test]
fn a_macro_of_the_crate_may_have_a_name_of_stds() {
    macro_rules! vec {
        ($element:expr) => {
            [$element, $element]
        };
    }
    #[staged(infer)]
    fn evaluations(n: u32, x: Next<u32>) -> Next<u32> {
        let mut count = n;
        let pair = vec![{
            count += 1;
            x
        }];
        pair[0] + count
    }
    assert_eq!(evaluations::stage1(0).stage2(10), 12);
}
