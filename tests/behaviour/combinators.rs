//! The methods of `Option`, `Result`, `bool` and iterators that stand for a stage-1 branch or loop.

use crate::events::{events, noted};
use staged::{staged, Next};

/// The macro cannot see the result types of these two.
fn predecessor(n: u8) -> Option<u8> {
    n.checked_sub(1)
}

fn checked(n: u8) -> Result<u8, String> {
    predecessor(n).ok_or("zero".to_owned())
}

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) + hold!(n))
}

#[staged]
fn try_add(n: u8, x: Next<u8>) -> Result<Next<u8>, String> {
    Ok(add(checked(n)?, x))
}

#[test]
fn the_result_type_tells_what_an_unseen_receiver_is() {
    #[staged]
    fn mapped(n: u8, x: Next<u8>) -> Option<Next<u8>> {
        predecessor(n).map(|n| add(n, x))
    }
    #[staged]
    fn chained(n: u8, x: Next<u8>) -> Result<Next<u8>, String> {
        checked(n).and_then(|n| try_add(n, x))
    }
    assert_eq!(mapped::stage1(3).unwrap().stage2(10), 12);
    assert!(mapped::stage1(0).is_none());
    assert_eq!(chained::stage1(3).unwrap().stage2(10), 11);
    assert_eq!(chained::stage1(1).unwrap_err(), "zero");
}

#[test]
fn a_default_serves_an_unseen_option_or_result() {
    #[staged]
    fn sum(n: u8, x: Next<u8>) -> Next<[u8; 3]> {
        let a = predecessor(n).map_or(x, |n| add(n, x));
        let b = checked(n).map_or(x, |n| add(n, x));
        let c = predecessor(n).map(|n| add(n, x)).unwrap_or(x);
        next!([prev!(a), prev!(b), prev!(c)])
    }
    assert_eq!(sum::stage1(0).stage2(10), [10; 3]);
    assert_eq!(sum::stage1(3).stage2(10), [12; 3]);
}

#[test]
fn map_or_may_choose_between_success_and_failure() {
    #[staged]
    fn only_zero(n: u8, x: Next<u8>) -> Result<Next<u8>, String> {
        predecessor(n).map_or(Ok(x), |n| Err(format!("{n} too many")))
    }
    assert_eq!(only_zero::stage1(0).unwrap().stage2(7), 7);
    assert_eq!(only_zero::stage1(3).unwrap_err(), "2 too many");
}

#[test]
fn then_is_lazy_and_then_some_is_not() {
    #[staged]
    fn both(on: bool, x: Next<u8>) -> Next<u8> {
        let lazy = on.then(|| next!(noted("lazy", prev!(x))));
        let eager = on.then_some(next!(noted("eager", prev!(x))));
        next!(prev!(lazy.unwrap_or(next!(0))) + prev!(eager.unwrap_or(next!(0))))
    }
    assert_eq!(both::stage1(true).stage2(2), 4);
    assert_eq!(events(), "lazy, eager");
    assert_eq!(both::stage1(false).stage2(2), 0);
    assert_eq!(events(), "eager");
}

#[test]
fn try_fold_stops_stage_1_at_the_first_failure() {
    #[staged]
    fn add_all(terms: &[u8], x: Next<u8>) -> Result<Next<u8>, String> {
        terms.iter().try_fold(x, |sum, &term| try_add(noted(term, term), sum))
    }
    assert!(add_all::stage1(&[2, 0, 3]).is_err());
    assert_eq!(events(), "2, 0");
    assert_eq!(add_all::stage1(&[2, 3]).unwrap().stage2(10), 13);
}

#[test]
fn reduce_starts_from_the_first_item() {
    #[staged]
    fn difference(weights: &[i32], x: Next<i32>) -> Option<Next<i32>> {
        weights.iter().map(|weight| next!(hold!(*weight) * prev!(x))).reduce(|a, b| next!(prev!(a) - prev!(b)))
    }
    assert_eq!(difference::stage1(&[9, 2, 3]).unwrap().stage2(10), 40);
    assert!(difference::stage1(&[]).is_none());
}

#[test]
fn find_map_searches_a_mixed_environment() {
    #[staged]
    fn innermost(wanted: char, x: Next<u8>) -> Option<Next<u8>> {
        let scope = [('a', next!(1)), ('b', next!(2)), ('a', x)];
        scope.iter().rev().find_map(|(name, value)| (*name == wanted).then_some(*value))
    }
    assert_eq!(['a', 'b', 'c'].map(|name| innermost::stage1(name).map(|b| b.stage2(7))), [Some(7), Some(2), None]);
}

#[test]
fn extend_runs_a_map_with_a_stage_2_part() {
    #[staged]
    fn last(n: u8, x: Next<u8>) -> Next<u8> {
        let mut values = vec![x];
        values.extend((1..=n).map(|n| add(n, x)));
        values[values.len() - 1]
    }
    assert_eq!([0, 3].map(|n| last::stage1(n).stage2(10)), [10, 13]);
}

#[test]
fn an_annotation_lets_an_unseen_callees_failure_be_caught() {
    #[staged]
    fn or_same(n: u8, x: Next<u8>) -> Next<u8> {
        let result: Result<Next<_>, _> = try_add(n, x);
        result.unwrap_or(x)
    }
    assert_eq!([0, 3].map(|n| or_same::stage1(n).stage2(10)), [10, 12]);
}

#[test]
fn a_closures_own_names_are_not_captured_by_the_loop_that_it_becomes() {
    #[staged]
    fn scaled(item: &[u8], state: Next<u8>, value: Next<u8>) -> Next<u8> {
        item.iter().fold(next!(0), |result, &n| next!(prev!(result) + hold!(n) * prev!(state) + prev!(value)))
    }
    assert_eq!(scaled::stage1(&[1, 2]).stage2(10, 1), 32);
}

#[test]
fn reduce_may_call_a_method_on_its_accumulator() {
    #[staged]
    fn distance(points: &[f64], x: Next<f64>) -> Option<Next<f64>> {
        points.iter().map(|point| next!((prev!(x) - hold!(*point)).abs())).reduce(|a, b| next!(prev!(a).min(prev!(b))))
    }
    assert_eq!(distance::stage1(&[1.0, 5.0]).unwrap().stage2(4.0), 1.0);
}

#[test]
fn a_for_loop_runs_its_map_one_item_at_a_time() {
    #[staged]
    fn sum(n: u8, mut x: Next<u8>) -> Next<u8> {
        for term in (1..=n).map(|n| next!(noted("map", hold!(n)))) {
            next!(prev!(x) += noted("body", prev!(term)));
        }
        x
    }
    assert_eq!(sum::stage1(2).stage2(10), 13);
    assert_eq!(events(), "map, body, map, body");
}

#[test]
fn a_map_of_the_stage_1_parts_of_mixed_data_is_ground() {
    #[staged]
    fn total_weight(x: Next<u8>) -> Next<u8> {
        let terms = [(1u8, x), (2, x)];
        let total: u8 = terms.iter().map(|term| noted("map", term.0)).sum();
        hold!(total)
    }
    let boundary = total_weight::stage1();
    assert_eq!(events(), "map, map");
    assert_eq!(boundary.stage2(0), 3);
    assert_eq!(events(), "");
}
