//! Tuples with `Next` parts, as locals, parameters and results.

use crate::events::{events, noted};
use staged::{staged, Next};

#[staged(unsplit)]
fn measure(word: &str, x: Next<usize>) -> (usize, Next<usize>) {
    let len = word.len();
    (len, next!(prev!(x) * hold!(len)))
}

#[staged(unsplit)]
fn divide(by: u32, x: Next<u32>) -> (Next<u32>, Next<u32>) {
    (next!(prev!(x) / hold!(by)), next!(prev!(x) % hold!(by)))
}

#[test]
fn the_ground_part_of_a_result_comes_out_of_stage_1() {
    let (len, boundary): (usize, MeasureBoundary) = measure::stage1("abc");
    assert_eq!((len, boundary.stage2(2)), (3, 6));
    let (len, times) = measure::specialize("ab");
    assert_eq!((len, times(2)), (2, 4));
    assert_eq!(measure("abc", 2), (3, 6));
}

#[test]
fn several_next_parts_come_out_of_stage_2_as_a_tuple() {
    let boundary: DivideBoundary = divide::stage1(4);
    assert_eq!(boundary.stage2(14), (3, 2));
}

#[test]
fn a_tuple_parameter_is_divided_between_the_stages() {
    #[staged]
    fn one_each(pair: (i32, Next<i32>)) -> Next<i32> {
        next!(hold!(pair.0) - prev!(pair.1))
    }
    #[staged]
    fn two_each((a, x, b, y): (i32, Next<i32>, i32, Next<i32>)) -> Next<i32> {
        next!(hold!(a) * prev!(x) + hold!(b) * prev!(y))
    }
    assert_eq!(one_each::stage1(5).stage2(2), 3);
    assert_eq!(two_each::stage1((10, 1)).stage2((2, 3)), 23);
}

#[test]
fn a_tuple_may_be_passed_to_an_unseen_callee() {
    #[staged]
    fn callee(pair: (i32, Next<i32>)) -> Next<i32> {
        next!(hold!(pair.0) - prev!(pair.1))
    }
    #[staged]
    fn caller(n: i32, x: Next<i32>) -> Next<i32> {
        let pair = (n, x);
        callee((100, callee(pair)))
    }
    assert_eq!(caller::stage1(5).stage2(2), 97);
}

#[test]
fn an_annotation_gives_the_shape_of_an_unseen_result() {
    #[staged]
    fn combine(word: &str, x: Next<usize>, y: Next<u32>) -> Next<String> {
        let (len, product): (usize, Next<usize>) = measure(word, x);
        let (quotient, rest): (Next<u32>, Next<u32>) = divide(len as u32, y);
        next!(format!("{} {} {}", prev!(product), prev!(quotient), prev!(rest)))
    }
    assert_eq!(combine::stage1("abc").stage2(2, 7), "6 2 1");
}

#[test]
fn a_local_tuple_keeps_the_order_of_its_parts() {
    #[staged]
    fn nested() -> Next<i32> {
        let all = (next!(noted("x", 1)), noted("a", 10), (noted("b", 100), next!(noted("y", 1000))));
        let (x, a, (b, y)) = all;
        next!(prev!(x) + hold!(a + b: i32) + prev!(y))
    }
    let boundary = nested::stage1();
    assert_eq!(events(), "a, b");
    assert_eq!(boundary.stage2(), 1111);
    assert_eq!(events(), "x, y");
}

#[test]
fn a_branch_may_give_a_mixed_tuple() {
    #[staged]
    fn signed(negate: bool, x: Next<i32>) -> Next<String> {
        let (sign, value): (char, Next<i32>) = if negate { ('-', next!(-prev!(x))) } else { ('+', x) };
        next!(format!("{}{}", hold!(sign), prev!(value)))
    }
    assert_eq!(signed::stage1(true).stage2(-3), "-3");
    assert_eq!(signed::stage1(false).stage2(3), "+3");
}

#[test]
fn a_tuple_may_be_assigned_whole_or_in_parts() {
    #[staged]
    fn fibonacci(n: u32, a: Next<u64>, b: Next<u64>) -> Next<(u64, u32)> {
        let mut state: (Next<u64>, Next<u64>, u32) = (a, b, 0);
        for _ in 0..n {
            state = (state.1, next!(prev!(state.0) + prev!(state.1)), state.2);
            state.2 += 1;
        }
        next!((prev!(state.0), hold!(state.2)))
    }
    assert_eq!(fibonacci::stage1(10).stage2(0, 1), (55, 10));
}

#[test]
fn destructuring_assignment_swaps_next_variables() {
    #[staged]
    fn ordered(swap: bool, mut a: Next<i32>, mut b: Next<i32>) -> Next<i32> {
        if swap {
            (a, b) = (b, a);
        }
        next!(prev!(a) - prev!(b))
    }
    assert_eq!([false, true].map(|swap| ordered::stage1(swap).stage2(5, 2)), [3, -3]);
}

#[test]
fn a_match_may_test_the_ground_part_and_bind_the_rest() {
    #[staged]
    fn scale(n: i32, x: Next<i32>) -> Next<i32> {
        match (n, x) {
            (0, _) => next!(0),
            (1, x) => x,
            (n, x) => next!(hold!(n) * prev!(x)),
        }
    }
    assert_eq!([0, 1, 2].map(|n| scale::stage1(n).stage2(7)), [0, 7, 14]);
}

#[test]
fn a_recursive_function_may_return_a_ground_part() {
    #[staged]
    fn prefix(code: &[u8], x: Next<i32>) -> (usize, Next<i32>) {
        match code[0] {
            b'x' => (1, x),
            b'+' => {
                let (left_len, left) = prefix(&code[1..], x);
                let (right_len, right) = prefix(&code[1 + left_len..], x);
                (1 + left_len + right_len, next!(prev!(left) + prev!(right)))
            }
            digit => (1, hold!(i32::from(digit - b'0'))),
        }
    }
    let (used, boundary) = prefix::stage1(b"++x3x rest");
    assert_eq!((used, boundary.stage2(10)), (5, 23));
}

#[test]
fn a_fallible_function_may_return_a_tuple() {
    #[staged]
    fn digit(text: &str, x: Next<u32>) -> Option<(&str, Next<u32>)> {
        let digit: u32 = text.chars().next()?.to_digit(10)?;
        Some((&text[1..], next!(prev!(x) * 10 + hold!(digit))))
    }
    let (rest, boundary) = digit::stage1("7up").unwrap();
    assert_eq!((rest, boundary.stage2(4)), ("up", 47));
    assert!(digit::stage1("up").is_none());
}
