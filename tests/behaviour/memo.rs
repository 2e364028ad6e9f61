//! `memo`: shared nodes, cycles and limits.

use crate::events::{events, note};
use staged::{staged, LimitExceeded, Next};
use std::fmt::Write;
use std::panic::catch_unwind;

/// The events since the last call, sorted, since `memo` promises no order.
fn sorted_events() -> String {
    let log = events();
    let mut all: Vec<&str> = log.split(", ").collect();
    all.sort_unstable();
    all.join(", ")
}

/// How much of the pattern is matched after `byte` follows `matched` bytes of it.
fn advance(pattern: &[u8], matched: usize, byte: u8) -> usize {
    let seen = [&pattern[..matched], &[byte]].concat();
    (0..=matched + 1).rev().find(|&n| seen.ends_with(&pattern[..n])).unwrap()
}

#[staged(memo, unsplit)]
fn search(pattern: &[u8], matched: usize, text: Next<&[u8]>) -> Next<bool> {
    if matched == pattern.len() {
        return next!(true);
    }
    next!(match prev!(text) {
        [b'a', rest @ ..] => prev!(search(pattern, advance(pattern, matched, b'a'), next!(rest))),
        [_, rest @ ..] => prev!(search(pattern, advance(pattern, matched, b'b'), next!(rest))),
        [] => false,
    })
}

#[staged(memo(limit = 10))]
fn count_up(from: u32, to: u32, x: Next<u32>) -> Next<u32> {
    if from == to {
        x
    } else {
        count_up(from + 1, to, next!(prev!(x) + hold!(from)))
    }
}

#[test]
fn equal_arguments_share_one_node_and_stage_2_still_runs_each_call() {
    #[staged(memo)]
    fn fibonacci(n: u32, x: Next<u64>) -> Next<u64> {
        note(n);
        if n < 2 {
            next!({
                note("leaf");
                prev!(x)
            })
        } else {
            next!(prev!(fibonacci(n - 1, x)) + prev!(fibonacci(n - 2, x)))
        }
    }
    let boundary = fibonacci::stage1(4);
    assert_eq!(sorted_events(), "0, 1, 2, 3, 4");
    assert_eq!(boundary.stage2(2), 10);
    assert_eq!(events(), "leaf, leaf, leaf, leaf, leaf");
}

#[test]
fn a_matcher_becomes_an_automaton_that_agrees_with_std() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut word = |max: usize| -> String { (0..rng.usize(..max)).map(|_| rng.char('a'..='b')).collect() };
    for _ in 0..50 {
        let pattern = word(6);
        let automaton = search::stage1(pattern.as_bytes(), 0);
        for _ in 0..20 {
            let text = word(16);
            assert_eq!(automaton.stage2(text.as_bytes()), text.contains(&pattern));
            assert_eq!(search(pattern.as_bytes(), 0, text.as_bytes()), text.contains(&pattern));
        }
    }
}

#[test]
fn an_automaton_walks_a_hundred_megabytes() {
    let mut text = vec![b'a'; 100_000_000];
    text.push(b'b');
    assert!(search::stage1(b"aab", 0).stage2(&text));
}

#[test]
fn an_interpreter_becomes_a_control_flow_graph() {
    enum Op {
        AddCounter,
        Decrement,
        JumpUnlessZero(usize),
    }
    #[staged(memo)]
    fn run(code: &[Op], pc: usize, counter: Next<u64>, sum: Next<u64>) -> Next<u64> {
        note(pc);
        match code.get(pc) {
            None => sum,
            Some(Op::AddCounter) => run(code, pc + 1, counter, next!(prev!(sum) + prev!(counter))),
            Some(Op::Decrement) => run(code, pc + 1, next!(prev!(counter) - 1), sum),
            Some(&Op::JumpUnlessZero(target)) => next!(if prev!(counter) == 0 {
                prev!(run(code, pc + 1, counter, sum))
            } else {
                prev!(run(code, target, counter, sum))
            }),
        }
    }
    let graph = run::stage1(&[Op::AddCounter, Op::Decrement, Op::JumpUnlessZero(0)], 0);
    assert_eq!(sorted_events(), "0, 1, 2, 3");
    assert_eq!(graph.stage2(100_000, 0), 5_000_050_000);
}

#[test]
fn a_chain_of_a_million_nodes_never_recurses() {
    #[staged(memo)]
    fn chain(n: u32, x: Next<u64>) -> Next<u64> {
        if n == 1 {
            x
        } else {
            chain(n - 1, next!(prev!(x) + u64::from(hold!(n))))
        }
    }
    struct Length(usize);
    impl Write for Length {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let boundary = chain::stage1(1_000_000);
    assert_eq!(boundary.stage2(1), 500_000_500_000);
    assert!(boundary.clone() == boundary);
    let mut printed = Length(0);
    write!(printed, "{boundary:?}").unwrap();
    assert!(printed.0 > 1_000_000);
}

#[test]
fn keys_may_be_owned_or_borrowed() {
    #[staged(memo)]
    fn rotate(word: String, rest: &[u8], turns: Next<u32>) -> Next<String> {
        let turned: String = format!("{}{}", &word[1..], &word[..1]);
        let shorter = rest.get(1..).unwrap_or(rest);
        next!(match prev!(turns) {
            0 => format!("{}{}", hold!(word), hold!(rest.len())),
            turns => prev!(rotate(turned, shorter, next!(turns - 1))),
        })
    }
    let boundary = rotate::stage1("abc".into(), &[0, 0]);
    assert_eq!([0, 1, 3, 301].map(|turns| boundary.stage2(turns)), ["abc2", "bca1", "abc0", "bca0"]);
}

#[test]
fn an_unchanged_parameter_needs_no_bounds() {
    #[staged(memo)]
    fn orbit(step: &dyn Fn(u8) -> u8, scale: f64, state: u8, n: Next<u32>) -> Next<f64> {
        next!(match prev!(n) {
            0 => hold!(scale * f64::from(state): f64),
            n => prev!(orbit(step, scale, step(state), next!(n - 1))),
        })
    }
    assert_eq!(orbit::stage1(&|state| (state + 2) % 5, 0.5, 0).stage2(4), 1.5);
}

#[test]
fn a_shadowed_parameter_is_not_unchanged() {
    #[staged(memo)]
    fn toggle(on: bool, n: Next<u32>) -> Next<bool> {
        let now: bool = on;
        let on = !on;
        next!(match prev!(n) {
            0 => hold!(now),
            n => prev!(toggle(on, next!(n - 1))),
        })
    }
    assert_eq!([0, 1, 2].map(|n| toggle::stage1(true).stage2(n)), [true, false, true]);
}

#[test]
fn mutually_recursive_functions_close_cycles_through_each_other() {
    #[staged(memo)]
    mod light {
        use staged::Next;

        pub fn red(phase: u8, ticks: Next<u32>) -> Next<(char, u8)> {
            next!(match prev!(ticks) {
                0 => ('r', hold!(phase)),
                ticks => prev!(green(phase, next!(ticks - 1))),
            })
        }

        pub fn green(phase: u8, ticks: Next<u32>) -> Next<(char, u8)> {
            next!(match prev!(ticks) {
                0 => ('g', hold!(phase)),
                ticks => prev!(red((phase + 1) % 3, next!(ticks - 1))),
            })
        }
    }
    let boundary = light::red::stage1(0);
    assert_eq!([1, 2, 601].map(|ticks| boundary.stage2(ticks)), [('g', 0), ('r', 1), ('g', 0)]);
}

#[test]
fn a_method_has_try_stage1_too() {
    struct Ring(Vec<char>);
    #[staged(memo(limit = 3))]
    impl Ring {
        fn walk(&self, at: usize, steps: Next<u32>) -> Next<char> {
            next!(match prev!(steps) {
                0 => hold!(self.0[at]: char),
                steps => prev!(self.walk((at + 1) % self.0.len(), next!(steps - 1))),
            })
        }
    }
    assert_eq!(Ring(vec!['a', 'b']).walk_try_stage1(0).unwrap().stage2(5), 'b');
    assert!(Ring(vec!['a'; 4]).walk_try_stage1(0).is_err());
}

#[test]
fn the_limit_counts_nodes_exactly() {
    let at_limit: Result<CountUpBoundary, LimitExceeded> = count_up::try_stage1(0, 9);
    assert_eq!(at_limit.unwrap().stage2(0), 36);
    assert!(count_up::try_stage1(0, 10).is_err());
}

#[test]
fn the_error_names_the_function_and_the_limit_and_stage1_panics_with_it() {
    let error: Box<dyn std::error::Error> = count_up::try_stage1(0, 99).unwrap_err().into();
    let text = error.to_string();
    assert!(text.contains("count_up") && text.contains("10"), "{text}");
    let panic = catch_unwind(|| count_up::stage1(0, 99)).unwrap_err();
    assert_eq!(panic.downcast_ref::<String>(), Some(&text));
}

#[test]
fn a_runaway_stops_at_the_default_limit() {
    #[staged(memo)]
    fn runaway(n: u64, x: Next<u64>) -> Next<u64> {
        next!(if prev!(x) == hold!(n) { 0 } else { prev!(runaway(n + 1, x)) })
    }
    let text = runaway::try_stage1(0).unwrap_err().to_string();
    assert!(text.replace([',', '_'], "").contains("1000000"), "{text}");
}

#[test]
fn try_stage1_wraps_the_result_of_a_fallible_function() {
    #[staged(memo(limit = 3))]
    fn follow(links: &[usize], at: usize, steps: Next<u32>) -> Result<Next<usize>, String> {
        let target: usize = *links.get(at).ok_or(format!("no link {at}"))?;
        Ok(next!(match prev!(steps) {
            0 => hold!(at),
            steps => prev!(follow(links, target, next!(steps - 1))?),
        }))
    }
    assert_eq!(follow::stage1(&[1, 0], 0).unwrap().stage2(3), 1);
    assert_eq!(follow::try_stage1(&[1, 7], 0).unwrap().unwrap_err(), "no link 7");
    assert!(follow::try_stage1(&[1, 2, 3, 0], 0).is_err());
}

#[test]
fn generalize_runs_the_calls_past_the_limit_unsplit() {
    #[staged(memo(limit = 3, generalize))]
    fn climb(label: String, height: u32, fuel: Next<u32>) -> Next<String> {
        note(height);
        next!(match prev!(fuel) {
            0 => format!("{}{}", hold!(label.clone()), hold!(height)),
            fuel => prev!(climb(label, height + 1, next!(fuel - 1))),
        })
    }
    let boundary = climb::stage1("h".into(), 0);
    assert_eq!(sorted_events(), "0, 1, 2");
    assert_eq!(boundary.stage2(2), "h2");
    assert_eq!(events(), "");
    assert_eq!(boundary.stage2(4), "h4");
    assert_eq!(events(), "3, 4");
}

#[test]
fn generalize_keeps_a_borrowed_argument_for_the_unsplit_calls() {
    #[staged(memo(limit = 2, generalize))]
    fn sum(items: &[u32], at: usize, x: Next<u32>) -> Next<u32> {
        if at == items.len() {
            x
        } else {
            sum(items, at + 1, next!(prev!(x) + hold!(items[at])))
        }
    }
    let items = [1, 2, 3, 4, 5];
    assert_eq!(sum::stage1(&items, 0).stage2(0), 15);
}

#[test]
fn the_same_arguments_build_equal_boundaries() {
    assert_eq!(search::stage1(b"abab", 0), search::stage1(b"abab", 0));
    assert_ne!(search::stage1(b"abab", 0), search::stage1(b"abba", 0));
}

#[test]
fn a_generalized_call_keeps_its_generic_arguments() {
    #[staged(memo(limit = 2, generalize))]
    fn count<const STEP: u32>(total: u32, fuel: Next<u8>) -> Next<u32> {
        next!(match prev!(fuel) {
            0 => hold!(total),
            fuel => prev!(count::<STEP>(total + STEP, next!(fuel - 1))),
        })
    }
    assert_eq!(count::<5>::stage1(0).stage2(4), 20);
}

#[test]
fn without_memo_a_finished_loop_does_not_guard_a_link_to_the_same_node() {
    #[staged]
    fn steps(mut size: Next<u8>, left: Next<u8>) -> Next<u8> {
        for i in 0.. {
            if i == 2 {
                break;
            }
            next!(prev!(size) += 1);
        }
        next!(match prev!(left).checked_sub(prev!(size)) {
            None => 0,
            Some(left) => 1 + prev!(steps(size, next!(left))),
        })
    }
    assert_eq!(steps::stage1().stage2(0, 12), 3);
}

#[test]
fn without_memo_a_pure_test_of_unchanged_arguments_links_to_the_same_node() {
    #[staged]
    fn glob(pattern: &str, text: Next<&str>) -> Next<bool> {
        if pattern.is_empty() {
            return next!(prev!(text).is_empty());
        }
        if pattern.starts_with('*') {
            return next!(
                prev!(glob(&pattern[1..], text))
                    || !prev!(text).is_empty() && prev!(glob(pattern, next!(&prev!(text)[1..])))
            );
        }
        next!(prev!(text).starts_with(hold!(&pattern[..1])) && prev!(glob(&pattern[1..], next!(&prev!(text)[1..]))))
    }
    assert_eq!(["ac", "abbc", "abb"].map(glob::specialize("a*c")), [true, true, false]);
}
