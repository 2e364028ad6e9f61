//! `if`, `match`, `&&`, `||` and `let … else` at either stage.

use crate::events::{events, note, noted};
use staged::{staged, Next};

#[test]
fn a_stage_1_if_decides_once_and_runs_one_arm() {
    #[staged]
    fn step(up: bool, x: Next<i32>) -> Next<i32> {
        if noted("decide", up) {
            note("early up");
            next!(noted("late up", prev!(x) + 1))
        } else {
            note("early down");
            next!(noted("late down", prev!(x) - 1))
        }
    }
    let boundary = step::stage1(false);
    assert_eq!(events(), "decide, early down");
    assert_eq!(boundary.stage2(5), 4);
    assert_eq!(events(), "late down");
}

#[test]
fn an_if_without_else_may_skip_its_stage_2_work() {
    #[staged]
    fn decorate(bold: bool, quoted: bool, mut text: Next<String>) -> Next<String> {
        if bold {
            text = next!(format!("*{}*", prev!(text)));
        }
        if quoted {
            next!(prev!(text).insert(0, '>'));
        }
        text
    }
    let run = |bold, quoted| decorate::stage1(bold, quoted).stage2("a".into());
    assert_eq!(run(false, false), "a");
    assert_eq!(run(true, false), "*a*");
    assert_eq!(run(false, true), ">a");
    assert_eq!(run(true, true), ">*a*");
}

#[test]
fn an_else_if_chain_stops_at_the_first_true_condition() {
    #[staged]
    fn scale(n: i32, x: Next<i32>) -> Next<i32> {
        if noted("zero?", n == 0) {
            next!(0)
        } else if noted("one?", n == 1) {
            x
        } else if noted("two?", n == 2) {
            next!(prev!(x) + prev!(x))
        } else {
            next!(prev!(x) * hold!(n))
        }
    }
    assert_eq!(scale::stage1(1).stage2(7), 7);
    assert_eq!(events(), "zero?, one?");
    assert_eq!([0, 2, 3].map(|n| scale::stage1(n).stage2(7)), [0, 14, 21]);
}

#[test]
fn if_let_binds_at_stage_1() {
    #[staged]
    fn cap(limit: Option<i32>, x: Next<i32>) -> Next<i32> {
        if let Some(limit) = limit {
            next!(prev!(x).min(hold!(limit)))
        } else {
            x
        }
    }
    assert_eq!(cap::stage1(Some(3)).stage2(9), 3);
    assert_eq!(cap::stage1(None).stage2(9), 9);
}

#[test]
fn a_stage_1_match_takes_guards_ranges_and_alternatives() {
    #[staged]
    fn classify(pair: (i32, i32), x: Next<i32>) -> Next<i32> {
        match pair {
            (0, n) | (n, 0) => next!(prev!(x) + hold!(n: i32)),
            (a, b) if noted("guard", a == b) => x,
            (small @ 1..=9, _) => next!(prev!(x) * hold!(small: i32)),
            _ => next!(-1),
        }
    }
    let boundaries = [(0, 1), (2, 0), (5, 5), (3, 4), (10, 4)].map(classify::stage1);
    assert_eq!(events(), "guard, guard, guard");
    assert_eq!(boundaries.map(|b| b.stage2(10)), [11, 12, 10, 30, -1]);
    assert_eq!(events(), "");
}

#[test]
fn a_stage_2_match_may_splice_into_guards_and_arms() {
    #[staged]
    fn bucket(limit: i32, strict: bool, x: Next<Option<i32>>) -> Next<i32> {
        next!(match prev!(x) {
            Some(n) if n > hold!(limit) => hold!(limit),
            Some(n) if prev!(if strict { next!(n < 0) } else { next!(false) }) => 0,
            Some(n) => n,
            None => -1,
        })
    }
    let strict = bucket::stage1(5, true);
    assert_eq!([Some(9), Some(-4), Some(2), None].map(|x| strict.stage2(x)), [5, 0, 2, -1]);
    assert_eq!(bucket::stage1(5, false).stage2(Some(-4)), -4);
}

#[test]
fn stage_2_if_let_while_let_and_let_else_bind_at_stage_2() {
    #[staged]
    fn drain(bonus: i32, mut stack: Next<Vec<i32>>) -> Next<i32> {
        next!({
            let Some(mut total) = prev!(stack).pop() else {
                return hold!(bonus);
            };
            while let Some(item) = prev!(stack).pop() {
                if let 0 = item % 2 {
                    total += item + hold!(bonus);
                }
            }
            total
        })
    }
    assert_eq!(drain::stage1(100).stage2(vec![]), 100);
    assert_eq!(drain::stage1(100).stage2(vec![2, 3, 5]), 107);
}

#[test]
fn an_arm_that_panics_needs_no_stage() {
    #[staged]
    fn apply(op: char, x: Next<i32>) -> Next<i32> {
        match op {
            '-' => next!(-prev!(x)),
            '?' => unreachable!(),
            '!' => std::panic::panic_any(op),
            '+' => x,
            other => panic!("no operator {other}"),
        }
    }
    assert_eq!(apply::stage1('-').stage2(2), -2);
    assert!(std::panic::catch_unwind(|| apply::stage1('*')).is_err());
}

#[test]
fn a_branch_may_give_a_ground_value_and_do_stage_2_work() {
    #[staged]
    fn width(wide: bool) -> Next<u32> {
        let width: u32 = if wide {
            next!(note("wide"));
            80
        } else {
            40
        };
        next!(hold!(width + 1))
    }
    assert_eq!(width::stage1(false).stage2(), 41);
    assert_eq!(events(), "");
    assert_eq!(width::stage1(true).stage2(), 81);
    assert_eq!(events(), "wide");
}

#[test]
fn stage_2_work_in_a_condition_runs_before_the_arm() {
    #[staged]
    fn decide(flag: bool) {
        let check = noted("early", flag);
        match {
            next!(note("scrutinee"));
            check
        } {
            true => next!(note("yes")),
            false => next!(note("no")),
        };
    }
    let boundary = decide::stage1(false);
    assert_eq!(events(), "early");
    boundary.stage2();
    assert_eq!(events(), "scrutinee, no");
}

#[test]
fn stage_1_and_and_or_skip_the_stage_2_work_on_their_right() {
    #[staged]
    fn logic(a: bool, b: bool) -> Next<bool> {
        let both = a && {
            next!(note("and"));
            b
        };
        let either = a || {
            next!(note("or"));
            b
        };
        next!(hold!(both != either: bool))
    }
    assert!(logic::stage1(true, false).stage2());
    assert_eq!(events(), "and");
    assert!(!logic::stage1(false, false).stage2());
    assert_eq!(events(), "or");
}

#[test]
fn let_else_leaves_early_with_its_own_stage_2() {
    #[staged]
    fn add_parsed(text: &str, x: Next<i32>) -> Next<i32> {
        next!(note("before"));
        let Ok(n) = text.parse::<i32>() else {
            return next!(noted("fallback", -prev!(x)));
        };
        next!(noted("after", prev!(x) + hold!(n: i32)))
    }
    assert_eq!(add_parsed::stage1("4").stage2(1), 5);
    assert_eq!(events(), "before, after");
    assert_eq!(add_parsed::stage1("four").stage2(1), -1);
    assert_eq!(events(), "before, fallback");
}

#[test]
fn a_stage_1_return_keeps_earlier_stage_2_work_and_skips_the_rest() {
    #[staged]
    fn steps(stop_at: u32) -> Next<u32> {
        next!(note("one"));
        if stop_at == 1 {
            return next!(1);
        }
        next!(note("two"));
        if stop_at > 1 {
            if stop_at == 2 {
                return next!(2);
            }
            next!(note("three"));
        }
        next!(0)
    }
    let run = |stop_at| (steps::stage1(stop_at).stage2(), events());
    assert_eq!(run(0), (0, "one, two".into()));
    assert_eq!(run(1), (1, "one".into()));
    assert_eq!(run(2), (2, "one, two".into()));
    assert_eq!(run(3), (0, "one, two, three".into()));
}

#[test]
fn a_return_may_stand_in_the_initializer_of_a_ground_variable() {
    #[staged]
    fn divide(by: Option<u32>, x: Next<u32>) -> Next<u32> {
        let by: u32 = match by {
            Some(0) => return next!(u32::MAX),
            Some(n) => n,
            None => return x,
        };
        next!(prev!(x) / hold!(by))
    }
    assert_eq!([Some(0), Some(2), None].map(|by| divide::stage1(by).stage2(8)), [u32::MAX, 4, 8]);
}

#[test]
fn a_bare_return_ends_a_function_with_no_result() {
    #[staged]
    fn greet(quiet: bool) {
        next!(note("hello"));
        if quiet {
            return;
        }
        next!(note("world"));
    }
    greet::stage1(true).stage2();
    greet::stage1(false).stage2();
    assert_eq!(events(), "hello, hello, world");
}

#[test]
fn a_labelled_block_may_be_left_with_a_next_value() {
    #[staged]
    fn adjust(n: i32, x: Next<i32>) -> Next<i32> {
        let adjusted = 'choice: {
            if n == 0 {
                break 'choice x;
            }
            next!(note("adjusting"));
            if n < 0 {
                break 'choice next!(0);
            }
            next!(prev!(x) + hold!(n))
        };
        next!(prev!(adjusted) * 10)
    }
    assert_eq!([0, -1, 2].map(|n| adjust::stage1(n).stage2(1)), [10, 0, 30]);
    assert_eq!(events(), "adjusting, adjusting");
}

#[test]
fn each_stage_1_arm_may_move_the_same_value() {
    #[staged]
    fn affix(front: bool, fixed: String, text: Next<String>) -> Next<String> {
        if front {
            next!(hold!(fixed).clone() + &prev!(text))
        } else {
            next!(prev!(text) + &hold!(fixed))
        }
    }
    assert_eq!(affix::stage1(true, "a".into()).stage2("b".into()), "ab");
    assert_eq!(affix::stage1(false, "a".into()).stage2("b".into()), "ba");
}

#[test]
fn a_value_moved_before_a_stage_1_return_is_still_there_on_the_other_path() {
    #[staged]
    fn shout(loud: bool, text: Next<String>) -> Next<String> {
        if !loud {
            return text;
        }
        next!(prev!(text) + "!")
    }
    assert_eq!(shout::stage1(false).stage2("a".into()), "a");
    assert_eq!(shout::stage1(true).stage2("a".into()), "a!");
}

#[test]
fn arms_coerce_to_the_annotated_type() {
    #[staged]
    fn show(as_text: bool, x: Next<i32>) -> Next<String> {
        let shown: Next<Box<dyn ToString>> = if as_text { next!(Box::new("text")) } else { next!(Box::new(prev!(x))) };
        next!(prev!(shown).to_string())
    }
    assert_eq!([true, false].map(|flag| show::stage1(flag).stage2(4)), ["text", "4"]);
}

#[test]
fn a_return_in_a_ground_closure_belongs_to_the_closure() {
    #[staged]
    fn shift(n: i32, x: Next<i32>) -> Next<i32> {
        let halve = |n: i32| -> Option<i32> {
            if n % 2 == 1 {
                return None;
            }
            n.checked_div(2)?.checked_abs()
        };
        next!(prev!(x) + hold!(halve(n).unwrap_or(0): i32))
    }
    assert_eq!([3, 4].map(|n| shift::stage1(n).stage2(1)), [1, 3]);
}

#[test]
fn a_block_with_a_stage_2_part_stays_one_operand() {
    #[staged]
    fn is_not_low(n: i64, mut tests: Next<u8>) -> (bool, Next<u8>) {
        let answer = !({
            next!(prev!(tests) += 1);
            n < -5
        });
        (answer, tests)
    }
    let (answer, boundary) = is_not_low::stage1(0);
    assert_eq!((answer, boundary.stage2(0)), (true, 1));
}

#[test]
fn what_one_arm_holds_again_is_not_used_after_the_branch() {
    #[staged]
    fn sum(n: u8, rounds: u8) -> Next<u8> {
        next!(
            hold!(n)
                + prev!(if rounds > 0 {
                    for _ in 0..rounds {}
                    next!(hold!(n))
                } else {
                    next!(0)
                })
                + hold!(n)
        )
    }
    assert_eq!([0, 1].map(|rounds| sum::stage1(5, rounds).stage2()), [10, 15]);
}

#[test]
#[allow(unreachable_code, unused_variables)]
fn a_value_held_after_a_return_keeps_its_type() {
    #[staged(residual)]
    fn cut_short(name: &str, n: i64, x: Next<i64>) -> Next<i64> {
        return x;
        next!(hold!(n) + hold!(name).len() as i64 + hold!(n).abs() + prev!(x))
    }
    assert_eq!(cut_short::stage1("a", 1).stage2(4), 4);
}
