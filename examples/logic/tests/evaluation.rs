//! What programs mean: unsplit, split, and specialised by every strategy.

use super::{strategies, unsplit, with_library};
use crate::common::driver::with_deep_stack;
use crate::fault::{Fault, Misuse};
use crate::operator::Operator;
use crate::search::{run, End, Limits};
use crate::specialiser::Abstraction;

/// Checks the values of `expr`, in order and with repeats, and the fault that follows them.
fn check_until(expr: &str, expected: &[&str], fault: Option<Fault>) {
    with_deep_stack(|| {
        let program = with_library(&format!("main = PEVAL ({expr})"));
        let limits = Limits { steps: 20_000, ..Limits::default() };
        let ending = strategies().filter(|strategy| strategy.abstraction != Abstraction::None);
        let split = ending
            .map(Some)
            .chain([None])
            .map(|strategy| (format!("{strategy:?}"), run::stage1(&program, strategy, "main").search(&[], limits)));
        for (way, outcome) in split.chain([("unsplit".to_owned(), unsplit(&program, "main", &[], limits))]) {
            let values: Vec<String> = outcome.values.iter().map(|v| v.show(&program)).collect();
            assert_eq!(values, expected, "{expr}, {way}");
            match fault {
                Some(fault) => assert_eq!(outcome.end, End::Fault(fault), "{expr}, {way}"),
                None => assert!(matches!(outcome.end, End::Exhausted { .. }), "{expr}, {way}"),
            }
        }
    });
}

fn check(expr: &str, expected: &[&str]) {
    check_until(expr, expected, None);
}

#[test]
fn all_uses_of_a_variable_see_one_choice() {
    check("double coin", &["0", "2"]);
    check("let x = coin in Pair x x", &["Pair 0 0", "Pair 1 1"]);
    check("map ((+) coin) [10, 20]", &["[10, 20]", "[11, 21]"]);
}

#[test]
fn separate_calls_choose_separately() {
    check("coin + coin", &["0", "1", "1", "2"]);
}

#[test]
fn arguments_are_evaluated_only_when_needed() {
    check("take 2 (from 5)", &["[5, 6]"]);
    check("take 1 [1, loop, failed, div 1 0]", &["[1]"]);
    check("take 0 coin", &["[]"]);
}

#[test]
fn a_recursive_let_is_a_cycle_that_shares_its_choices() {
    check("let ones = 1 : ones in take 2 ones", &["[1, 1]"]);
    check("let digits = coin : digits in take 2 digits", &["[0, 0]", "[1, 1]"]);
    check("let { a = 1 : b; b = 2 : a } in take 3 a", &["[1, 2, 1]"]);
}

#[test]
fn a_value_that_needs_itself_fails() {
    check("let x = x in x", &[]);
    check("let { x = y + 1; y = x } in x ? 7", &["7"]);
    check("let x = True ? case x of { True -> False } in x", &["True"]);
}

#[test]
fn case_binds_a_free_variable_to_each_pattern() {
    check("let x free in Pair x (not x)", &["Pair True False", "Pair False True"]);
    check("let n free in case n of { 4 -> n * n; -1 -> n }", &["16", "-1"]);
    check("let m, n free in case add m n of { S k -> case k of { Z -> Pair m n } }", &["Pair Z (S Z)", "Pair (S Z) Z"]);
}

#[test]
fn unbound_variables_are_numbered_in_the_answer() {
    check("let x, y free in x : y : x : _", &["_0 : _1 : _0 : _2"]);
}

#[test]
fn a_case_with_no_matching_arm_has_no_value() {
    check("case coin of { 1 -> 5 }", &["5"]);
    check("[1, failed]", &[]);
}

#[test]
fn functions_constructors_and_operators_can_be_partly_applied() {
    check("map (take 1) [[1, 2], []]", &["[[1], []]"]);
    check("map S [Z]", &["[S Z]"]);
    check("let f = (-) in f 1 4", &["-3"]);
    check("map ((?) 1) [2]", &["[1]", "[2]"]);
    check("(double ? (*) 3) 5", &["10", "15"]);
    check("Pair double (-1)", &["Pair <function> (-1)"]);
}

#[test]
fn operators_bind_as_in_haskell() {
    check("10 - 2 - 3 * 2 : [] ? 1 < 2", &["[2]", "True"]);
    check("[div (-7) 2, mod (-7) 2, div 7 (-2), mod 7 (-2), 3 -1]", &["[-4, 1, -4, -1, 2]"]);
}

#[test]
fn a_fault_ends_the_search_after_the_values_before_it() {
    let at = |offset: usize, misuse: Misuse| Some(Fault::At("main = PEVAL (".len() + offset, misuse));
    check_until("1 ? div 1 0 ? 2", &["1"], at(4, Misuse::Arithmetic(Operator::Divide)));
    check_until("1 + 1 + 9223372036854775807", &[], at(6, Misuse::Arithmetic(Operator::Add)));
    check_until("map ((+) Z) (map ((+) 1) [1])", &[], at(6, Misuse::NotANumber(Operator::Add)));
    check_until("_ < 1", &[], at(2, Misuse::FreeOperand(Operator::Less)));
    check_until("[coin 1]", &[], at(1, Misuse::NotAFunction));
}

#[test]
fn endless_programs_run_out_of_steps() {
    check_until("1 ? loop", &["1"], Some(Fault::OutOfSteps));
    check_until("let ones = 1 : ones in ones", &[], Some(Fault::OutOfSteps));
}

#[test]
fn deep_recursion_and_long_answers_need_no_native_stack() {
    let program = with_library(
        "peano n = if n == 0 then Z else S (peano (n - 1))\n\
        count n = case n of { Z -> 0; S m -> 1 + count m }\n\
        main = let n = peano 50000 in Pair (count n) n",
    );
    let outcome = run::stage1(&program, None, "main").search(&[], Limits::default());
    assert!(outcome.show(&program).starts_with("{Pair 50000 (S (S "));
}
