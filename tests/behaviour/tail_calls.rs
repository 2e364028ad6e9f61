//! Stage-2 tail calls run as loops, and never at the price of a changed meaning.

use crate::events::{events, note, Probe};
use staged::{staged, Next};
use std::cmp::Ordering;

/// Runs `work` with a stack of this many KiB. An overflow aborts the tests.
fn with_stack<T: Send>(kib: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(kib * 1024);
        builder.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// Room for a stage 1 that recurses `DEPTH` times.
const ROOMY: usize = 64 * 1024;
/// Too little for `DEPTH` frames of any size.
const TIGHT: usize = 64;
const DEPTH: u32 = 20_000;

#[test]
fn a_search_tree_is_walked_by_a_loop() {
    #[staged]
    fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
        match list.split_first() {
            None => next!(None),
            Some((&pivot, rest)) => {
                let (left, right): (Vec<i32>, Vec<i32>) = rest.iter().partition(|&&x| x < pivot);
                let n = left.len();
                next!({
                    let n = hold!(n);
                    match prev!(k).cmp(&n) {
                        Ordering::Less => prev!(select(left, k)),
                        Ordering::Equal => Some(hold!(pivot: i32)),
                        Ordering::Greater => prev!(select(right, next!(prev!(k) - n - 1))),
                    }
                })
            }
        }
    }
    let chain = with_stack(ROOMY, || select::stage1((0..3000).collect()));
    assert_eq!(with_stack(TIGHT, || chain.stage2(2999)), Some(2999));
}

#[test]
fn a_matcher_that_walks_a_slice_by_patterns_is_a_loop() {
    #[staged]
    fn starts_with(pattern: &[u8], text: Next<&[u8]>) -> Next<bool> {
        match pattern {
            [] => next!(true),
            [wanted, more @ ..] => next!(match prev!(text) {
                [first, rest @ ..] if *first == hold!(*wanted: u8) => prev!(starts_with(more, next!(rest))),
                _ => false,
            }),
        }
    }
    let text = vec![b'a'; DEPTH as usize];
    let boundary = with_stack(ROOMY, || starts_with::stage1(&text));
    assert!(with_stack(TIGHT, || boundary.stage2(&text)));
    assert!(!with_stack(TIGHT, || boundary.stage2(&text[1..])));
}

#[test]
fn an_interpreter_that_passes_its_state_on_is_a_loop() {
    #[staged]
    fn run(steps: u32, mut stack: Next<Vec<u32>>, total: Next<&mut u64>) -> Next<Vec<u32>> {
        if steps == 0 {
            return stack;
        }
        next!(prev!(stack).push(hold!(steps)));
        next!(*prev!(total) += 1);
        run(steps - 1, stack, total)
    }
    let boundary = with_stack(ROOMY, || run::stage1(DEPTH));
    let mut total = 0;
    let stack = with_stack(TIGHT, || boundary.stage2(Vec::new(), &mut total));
    assert_eq!((stack.len(), total), (DEPTH as usize, u64::from(DEPTH)));
}

#[test]
fn a_call_after_return_or_as_the_last_operand_is_a_tail_call() {
    #[staged]
    fn misses(n: u32, x: Next<u32>) -> Next<bool> {
        match n {
            0 => next!(true),
            _ if n % 3 == 1 => next!(prev!(x) != hold!(n) && prev!(misses(n - 1, x))),
            _ if n % 3 == 2 => next!({
                if prev!(x) != hold!(n) {
                    return prev!(misses(n - 1, x));
                }
                false
            }),
            _ => next!(prev!(x) == 0 || prev!(misses(n - 1, x))),
        }
    }
    let boundary = with_stack(ROOMY, || misses::stage1(DEPTH));
    assert!(with_stack(TIGHT, || boundary.stage2(u32::MAX)));
    assert!(!with_stack(TIGHT, || boundary.stage2(2)));
}

#[test]
fn mutual_tail_calls_are_a_loop() {
    #[staged]
    mod game {
        use staged::Next;

        pub fn ping(n: u32, score: Next<u64>) -> Next<u64> {
            if n == 0 {
                score
            } else {
                pong(n - 1, next!(prev!(score) + 1))
            }
        }

        fn pong(n: u32, score: Next<u64>) -> Next<u64> {
            ping(n, next!(prev!(score) + 2))
        }
    }
    let boundary = with_stack(ROOMY, || game::ping::stage1(DEPTH));
    assert_eq!(with_stack(TIGHT, || boundary.stage2(0)), 3 * u64::from(DEPTH));
}

#[test]
fn all_arguments_are_computed_before_any_parameter_changes() {
    #[staged]
    fn fibonacci(n: u32, a: Next<u64>, b: Next<u64>) -> Next<u64> {
        if n == 0 {
            a
        } else {
            fibonacci(n - 1, b, next!(prev!(a) + prev!(b)))
        }
    }
    assert_eq!(fibonacci::stage1(10).stage2(0, 1), 55);
}

#[test]
fn a_shadowed_parameter_is_passed_on_with_its_new_value() {
    #[staged]
    fn doubled(n: u32, x: Next<u64>) -> Next<u64> {
        if n == 0 {
            return x;
        }
        let x: Next<u64> = next!(prev!(x) * 2);
        doubled(n - 1, x)
    }
    assert_eq!(doubled::stage1(4).stage2(1), 16);
}

#[test]
fn a_pending_destructor_runs_after_the_call() {
    #[staged]
    fn guarded(n: u32) -> Next<()> {
        if n == 0 {
            return next!(note("bottom"));
        }
        let _guard = next!(Probe("guard"));
        guarded(n - 1)
    }
    guarded::stage1(2).stage2();
    assert_eq!(events(), "bottom, drop guard, drop guard");
}

#[test]
fn a_parameter_that_is_not_passed_on_is_dropped_after_the_call() {
    #[staged]
    fn replace(n: u32, _old: Next<Probe>) -> Next<()> {
        if n == 0 {
            next!(note("bottom"))
        } else {
            replace(n - 1, next!(Probe("new")))
        }
    }
    replace::stage1(1).stage2(Probe("old"));
    assert_eq!(events(), "bottom, drop new, drop old");
}

#[test]
fn a_temporary_in_a_scrutinee_is_dropped_after_the_call() {
    #[staged]
    fn inspect(n: u32) -> Next<()> {
        if n == 0 {
            return next!(note("bottom"));
        }
        next!(match Probe("scrutinee").name().len() {
            0 => (),
            _ => prev!(inspect(n - 1)),
        })
    }
    inspect::stage1(1).stage2();
    assert_eq!(events(), "bottom, drop scrutinee");
}

#[test]
fn a_temporary_in_an_argument_is_dropped_after_the_call() {
    #[staged]
    fn measure(n: u32, len: Next<usize>) -> Next<()> {
        if n == 0 {
            next!(note(prev!(len)))
        } else {
            measure(n - 1, next!(Probe("argument").name().len()))
        }
    }
    measure::stage1(1).stage2(0);
    assert_eq!(events(), "8, drop argument");
}

#[test]
fn an_argument_may_borrow_from_a_local() {
    #[staged]
    fn count(n: u32, so_far: Next<&u32>) -> Next<u32> {
        if n == 0 {
            return next!(*prev!(so_far));
        }
        next!({
            let more: u32 = prev!(so_far) + 1;
            prev!(count(n - 1, next!(&more)))
        })
    }
    assert_eq!(count::stage1(3).stage2(&0), 3);
}

#[test]
fn an_argument_may_borrow_from_a_parameter_through_a_method() {
    #[staged]
    fn first(n: u32, own: Next<[u8; 1]>, seen: Next<&[u8]>) -> Next<u8> {
        if n == 0 {
            next!(prev!(seen)[0])
        } else {
            first(n - 1, next!([prev!(own)[0] + 1]), next!(prev!(own).as_slice()))
        }
    }
    assert_eq!(first::stage1(3).stage2([0], &[9]), 2);
}

#[test]
fn the_tail_option_drops_locals_before_the_call() {
    #[staged(tail)]
    fn guarded(n: u32) -> Next<()> {
        if n == 0 {
            return next!(note("bottom"));
        }
        let _guard = next!(Probe("guard"));
        guarded(n - 1)
    }
    guarded::stage1(2).stage2();
    assert_eq!(events(), "drop guard, drop guard, bottom");
    let deep = with_stack(ROOMY, || guarded::stage1(DEPTH));
    let log = with_stack(TIGHT, || {
        deep.stage2();
        events()
    });
    assert!(log.ends_with("drop guard, bottom"));
}

#[test]
fn unguarded_recursion_with_unchanged_arguments_links_to_itself() {
    #[staged]
    fn count(wanted: u8, text: Next<&[u8]>, found: Next<u32>) -> Next<u32> {
        note("early");
        next!(match prev!(text) {
            [] => prev!(found),
            [first, rest @ ..] =>
                prev!(count(wanted, next!(rest), next!(prev!(found) + u32::from(*first == hold!(wanted))))),
        })
    }
    let boundary = count::stage1(b'a');
    assert_eq!(events(), "early");
    let text = b"ab".repeat(DEPTH as usize);
    assert_eq!(with_stack(TIGHT, || boundary.stage2(&text, 0)), DEPTH);
}

#[test]
fn a_self_link_need_not_be_a_tail_call() {
    #[staged]
    fn power(base: u64, exp: Next<u32>) -> Next<u64> {
        next!(if prev!(exp) == 0 { 1 } else { hold!(base) * prev!(power(base, next!(prev!(exp) - 1))) })
    }
    assert_eq!([0, 4].map(|exp| power::stage1(3).stage2(exp)), [1, 81]);
}

#[test]
fn a_function_with_no_stage_1_arguments_may_recurse_at_stage_2() {
    #[staged]
    fn gcd(a: Next<u32>, b: Next<u32>) -> Next<u32> {
        next!(if prev!(b) == 0 { prev!(a) } else { prev!(gcd(b, next!(prev!(a) % prev!(b)))) })
    }
    assert_eq!(gcd::stage1().stage2(12, 18), 6);
}

#[test]
fn an_argument_may_be_a_named_part_of_a_borrowed_parameter() {
    #[staged(memo)]
    fn is_even(even: bool, text: Next<&[u8]>) -> Next<bool> {
        let rest = next!(prev!(text).get(1..).unwrap_or_default());
        next!(if prev!(text).is_empty() { hold!(even) } else { prev!(is_even(!even, rest)) })
    }
    assert!(with_stack(64, || is_even::stage1(true).stage2(&vec![0; 100_000])));
}

#[test]
fn a_call_in_the_else_of_an_if_let_is_a_loop() {
    fn finished(n: u32) -> Option<u32> {
        (n == 0).then_some(7)
    }
    #[staged]
    fn count_down(n: Next<u32>) -> Next<u32> {
        next!(if let Some(result) = finished(prev!(n)) { result } else { prev!(count_down(next!(prev!(n) - 1))) })
    }
    assert_eq!(with_stack(64, || count_down::stage1().stage2(100_000)), 7);
}

#[test]
fn a_call_that_only_a_return_follows_is_a_loop() {
    #[staged(memo)]
    fn drain(odd: bool, n: Next<&mut u32>) {
        next!(if *prev!(n) > 0 {
            *prev!(n) -= 1;
            prev!(drain(!odd, n));
            return;
        });
        next!(*prev!(n) = u32::from(hold!(odd)));
    }
    let mut n = 100_001;
    with_stack(TIGHT, || drain::stage1(false).stage2(&mut n));
    assert_eq!(n, 1);
}

#[test]
fn a_call_that_is_the_value_of_a_last_block_or_loop_is_a_loop() {
    #[staged]
    fn count_down(n: Next<u32>) -> Next<u32> {
        next!('done: {
            if prev!(n) % 2 == 1 {
                break 'done prev!(count_down(next!(prev!(n) - 1)));
            }
            loop {
                match prev!(n) {
                    0 => break 7,
                    n => break prev!(count_down(next!(n - 1))),
                }
            }
        })
    }
    assert_eq!(with_stack(TIGHT, || count_down::stage1().stage2(100_000)), 7);
}

#[test]
fn a_call_before_a_break_recurses_if_anything_follows_the_loop() {
    #[staged]
    fn unwind(n: Next<u32>, seen: Next<&mut Vec<u32>>) {
        next!({
            for smaller in 0..prev!(n) {
                if smaller + 1 == prev!(n) {
                    prev!(unwind(next!(smaller), seen));
                    break;
                }
            }
            prev!(seen).push(prev!(n));
        });
    }
    let mut seen = Vec::new();
    unwind::stage1().stage2(2, &mut seen);
    assert_eq!(seen, [0, 1, 2]);
}
