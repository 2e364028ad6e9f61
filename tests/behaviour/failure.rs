//! A stage 1 that can fail, and `return` and `?` at stage 2.

use crate::events::{events, note, noted, Probe};
use staged::{staged, Next};
use std::error::Error;
use std::io::{self, Read};
use std::num::ParseIntError;

#[staged]
fn add_parsed(text: &str, x: Next<i32>) -> Result<Next<i32>, ParseIntError> {
    let n: i32 = text.parse()?;
    Ok(next!(prev!(x) + hold!(n)))
}

#[test]
fn a_result_wraps_the_boundary_and_not_the_answer() {
    let stage1: fn(&str) -> Result<AddParsedBoundary, ParseIntError> = add_parsed::stage1;
    let answer: i32 = stage1("4").unwrap().stage2(1);
    assert_eq!(answer, 5);
    assert_eq!(stage1("x").unwrap_err(), "x".parse::<i32>().unwrap_err());
}

#[test]
fn specialize_fails_as_stage_1_does() {
    assert_eq!(add_parsed::specialize("4").unwrap()(1), 5);
    assert!(add_parsed::specialize("").is_err());
}

#[test]
fn an_option_wraps_the_boundary() {
    #[staged]
    fn column(names: &[&str], name: &str, row: Next<&[i32]>) -> Option<Next<i32>> {
        if name.is_empty() {
            return None;
        }
        let index: usize = names.iter().position(|n| *n == name)?;
        Some(next!(prev!(row)[hold!(index)]))
    }
    assert_eq!(column::stage1(&["a", "b"], "b").unwrap().stage2(&[1, 2]), 2);
    assert_eq!(column::stage1(&["a"], "b"), None);
    assert_eq!(column::stage1(&[""], ""), None);
}

#[test]
fn io_result_wraps_the_boundary() {
    #[staged]
    fn prefixed(mut source: impl Read, text: Next<&str>) -> io::Result<Next<String>> {
        let mut prefix: String = String::new();
        source.read_to_string(&mut prefix)?;
        Ok(next!(hold!(prefix).clone() + prev!(text)))
    }
    assert_eq!(prefixed::stage1(&b"> "[..]).unwrap().stage2("a"), "> a");
    let error = prefixed::stage1(&[0xff][..]).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
}

#[test]
fn a_failure_is_converted_by_from() {
    #[staged]
    fn twice(text: &str, x: Next<i32>) -> Result<Next<i32>, Box<dyn Error>> {
        let once = add_parsed(text, x)?;
        if text == "0" {
            return Err("pointless".into());
        }
        Ok(add_parsed(text, once)?)
    }
    assert_eq!(twice::stage1("4").unwrap().stage2(1), 9);
    assert!(twice::stage1("x").unwrap_err().is::<ParseIntError>());
    assert_eq!(twice::stage1("0").unwrap_err().to_string(), "pointless");
}

#[test]
fn a_fallible_call_may_be_the_result() {
    #[staged]
    fn trimmed(text: &str, x: Next<i32>) -> Result<Next<i32>, ParseIntError> {
        add_parsed(text.trim(), x)
    }
    assert_eq!(trimmed::stage1(" 4 ").unwrap().stage2(1), 5);
    assert!(trimmed::stage1(" ").is_err());
}

#[test]
fn a_question_mark_inside_hold_or_prev_fails_stage_1() {
    #[staged]
    fn line(slope: &str, base: &str, x: Next<i32>) -> Result<Next<i32>, ParseIntError> {
        Ok(next!(if prev!(x) == 0 {
            0
        } else {
            prev!(add_parsed(base, next!(prev!(x) * hold!(slope.parse()?: i32)))?)
        }))
    }
    assert_eq!(line::stage1("2", "1").unwrap().stage2(5), 11);
    assert!(line::stage1("?", "1").is_err());
    assert!(line::stage1("2", "?").is_err());
}

#[test]
fn returning_an_error_from_inside_prev_fails_stage_1() {
    #[staged]
    fn divide(by: i32, x: Next<i32>) -> Result<Next<i32>, &'static str> {
        Ok(next!(
            prev!(x)
                / prev!(if by == 0 {
                    return Err("zero");
                } else {
                    hold!(by)
                })
        ))
    }
    assert_eq!(divide::stage1(2).unwrap().stage2(8), 4);
    assert_eq!(divide::stage1(0), Err("zero"));
}

#[test]
fn any_arm_may_be_the_failure() {
    #[staged]
    fn unary(op: char, x: Next<i32>) -> Result<Next<i32>, String> {
        match op {
            '+' => Ok(x),
            '-' => Ok(next!(-prev!(x))),
            other => Err(format!("no operator {other}")),
        }
    }
    assert_eq!(unary::stage1('-').unwrap().stage2(2), -2);
    assert_eq!(unary::stage1('*'), Err("no operator *".to_owned()));
}

#[test]
fn a_failure_in_a_loop_drops_what_was_held_and_runs_no_stage_2() {
    #[staged]
    fn announce(probes: Vec<Option<Probe>>) -> Option<Next<()>> {
        for probe in probes {
            let probe: Probe = probe?;
            next!(note(hold!(probe).name()));
        }
        Some(next!(()))
    }
    assert!(announce::stage1(vec![Some(Probe("a")), None]).is_none());
    assert_eq!(events(), "drop a");
}

#[test]
fn a_failure_deep_in_recursion_stops_stage_1_at_once() {
    #[staged]
    fn sum(words: &[&str], x: Next<i32>) -> Result<Next<i32>, ParseIntError> {
        let [word, rest @ ..] = words else {
            return Ok(x);
        };
        let n: i32 = noted(word, word.parse())?;
        Ok(next!(hold!(n) + prev!(sum(rest, x)?)))
    }
    assert!(sum::stage1(&["1", "two", "3"]).is_err());
    assert_eq!(events(), "1, two");
    assert_eq!(sum::stage1(&["1", "2"]).unwrap().stage2(10), 13);
}

#[test]
fn a_question_mark_at_stage_2_ends_stage_2() {
    #[staged]
    fn sum_fields(columns: &[usize], row: Next<&[&str]>) -> Next<Result<i32, ParseIntError>> {
        let mut sum = next!(0);
        for &column in columns {
            next!(prev!(sum) += noted("parse", prev!(row)[hold!(column)]).parse::<i32>()?);
        }
        next!(Ok(prev!(sum)))
    }
    let boundary = sum_fields::stage1(&[0, 2]);
    assert!(boundary.stage2(&["x", "x", "3"]).is_err());
    assert_eq!(events(), "parse");
    assert_eq!(boundary.stage2(&["1", "x", "3"]), Ok(4));
}

#[test]
fn each_stage_fails_in_its_own_way() {
    #[staged]
    fn divide(text: &str, x: Next<i32>) -> Result<Next<Option<i32>>, ParseIntError> {
        let total: i32 = text.parse()?;
        next!(if prev!(x) < 0 {
            return Some(0);
        });
        Ok(next!(Some(hold!(total).checked_div(prev!(x))? + 1)))
    }
    assert!(divide::stage1("x").is_err());
    let boundary = divide::stage1("8").unwrap();
    assert_eq!([-1, 0, 2].map(|x| boundary.stage2(x)), [Some(0), None, Some(5)]);
}

#[test]
fn a_stage_2_return_ends_only_its_own_call() {
    #[staged]
    fn count(depth: u32, stop: Next<u32>) -> Next<u32> {
        if depth == 0 {
            return next!(0);
        }
        next!(if prev!(stop) == hold!(depth) {
            return 100;
        });
        next!(1 + prev!(count(depth - 1, stop)))
    }
    let boundary = count::stage1(4);
    assert_eq!([4, 2, 1, 9].map(|stop| boundary.stage2(stop)), [100, 102, 103, 4]);
}

#[test]
fn a_return_in_a_stage_2_closure_belongs_to_the_closure() {
    #[staged]
    fn capped(limit: i32, items: Next<Vec<i32>>) -> Next<Vec<i32>> {
        next!({
            let cap = |item: i32| {
                if item > hold!(limit) {
                    return 0;
                }
                item
            };
            prev!(items).into_iter().map(cap).collect()
        })
    }
    assert_eq!(capped::stage1(2).stage2(vec![1, 5, 2]), [1, 0, 2]);
}

#[test]
fn a_fallible_function_may_have_only_stage_2_effects() {
    #[staged]
    fn push_parsed(text: &str, out: Next<&mut Vec<i32>>) -> Result<Next<()>, ParseIntError> {
        for word in text.split(' ') {
            next!(prev!(out).push(hold!(word.parse()?: i32)));
        }
        Ok(next!(()))
    }
    let mut out = Vec::new();
    push_parsed::stage1("1 2").unwrap().stage2(&mut out);
    assert_eq!(out, [1, 2]);
}

#[test]
fn a_caller_may_recover_from_a_failed_callee() {
    #[staged]
    fn lenient(text: &str, x: Next<i32>) -> Next<i32> {
        let attempt: Result<Next<i32>, ParseIntError> = add_parsed(text, x);
        match attempt {
            Ok(sum) => sum,
            Err(_) => next!(-prev!(x)),
        }
    }
    assert_eq!(["4", "x"].map(|text| lenient::stage1(text).stage2(1)), [5, -1]);
}

#[test]
fn a_stage_1_failure_passes_through_a_stage_2_closure() {
    #[staged]
    fn scaled_sum(factor: &str, terms: Next<&[u8]>) -> Result<Next<u8>, ParseIntError> {
        Ok(next!(prev!(terms).iter().map(|term| term * hold!(factor.parse::<u8>()?)).sum()))
    }
    assert_eq!(scaled_sum::stage1("3").unwrap().stage2(&[1, 2]), 9);
    assert!(scaled_sum::stage1("three").is_err());
}

#[test]
fn an_alias_whose_name_ends_in_result_is_a_result() {
    type ParseResult<T> = Result<T, ParseIntError>;
    #[staged]
    fn add(text: &str, x: Next<u8>) -> ParseResult<Next<u8>> {
        Ok(next!(prev!(x) + hold!(text.parse::<u8>()?)))
    }
    assert_eq!(add::stage1("3").unwrap().stage2(1), 4);
    assert!(add::stage1("three").is_err());
}
