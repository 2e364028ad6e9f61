//! Stage-1 loops around stage-2 work, and the jumps in and out of them.

use crate::events::{events, note, noted};
use staged::{staged, Next};

#[test]
fn a_for_loop_iterates_at_stage_1_and_replays_at_stage_2() {
    #[staged]
    fn horner(coefficients: &[i64], x: Next<i64>) -> Next<i64> {
        let mut sum = next!(0);
        for &c in coefficients {
            note(format!("early {c}"));
            sum = next!(noted("late", prev!(sum) * prev!(x) + hold!(c)));
        }
        sum
    }
    let boundary = horner::stage1(&[1, 2, 3]);
    assert_eq!(events(), "early 1, early 2, early 3");
    assert_eq!(boundary.stage2(10), 123);
    assert_eq!(events(), "late, late, late");
    assert_eq!(horner::stage1(&[]).stage2(10), 0);
}

#[test]
fn a_while_loop_tests_its_condition_only_at_stage_1() {
    #[staged]
    fn power(mut exp: u32, mut base: Next<u64>) -> Next<u64> {
        let mut result = next!(1);
        while noted("test", exp > 0) {
            if exp % 2 == 1 {
                next!(prev!(result) *= prev!(base));
            }
            next!(prev!(base) *= prev!(base));
            exp /= 2;
        }
        result
    }
    let boundary = power::stage1(5);
    assert_eq!(events(), "test, test, test, test");
    assert_eq!(boundary.stage2(3), 243);
    assert_eq!(events(), "");
}

#[test]
fn while_let_moves_each_item_into_the_boundary() {
    #[staged]
    fn reversed(mut words: Vec<String>, out: Next<&mut String>) {
        while let Some(word) = words.pop() {
            next!(prev!(out).push_str(&hold!(word: String)));
        }
    }
    let mut out = String::new();
    reversed::stage1(vec!["a".into(), "b".into()]).stage2(&mut out);
    assert_eq!(out, "ba");
}

#[test]
fn stage_2_work_in_a_while_condition_runs_once_more_than_the_body() {
    #[staged]
    fn count(mut n: u32) {
        while {
            next!(note("test"));
            n > 0
        } {
            next!(note("body"));
            n -= 1;
        }
    }
    count::stage1(2).stage2();
    assert_eq!(events(), "test, body, test, body, test");
}

#[test]
fn a_loop_may_break_with_a_next_value() {
    #[staged]
    fn collatz(mut n: u32, mut x: Next<u32>) -> Next<u32> {
        let last = loop {
            if n == 1 {
                break next!(prev!(x) * 100);
            }
            next!(prev!(x) += 1);
            n = if n % 2 == 1 { 3 * n + 1 } else { n / 2 };
        };
        next!(prev!(last) + 1)
    }
    assert_eq!(collatz::stage1(6).stage2(0), 801);
    assert_eq!(collatz::stage1(1).stage2(2), 201);
}

#[test]
fn a_loop_may_break_with_a_ground_value() {
    #[staged]
    fn doublings(limit: u32, mut x: Next<u32>) -> Next<(u32, u32)> {
        let mut n: u32 = 1;
        let reached: u32 = loop {
            next!(prev!(x) += 1);
            n *= 2;
            if n > limit {
                break n;
            }
        };
        next!((hold!(reached), prev!(x)))
    }
    assert_eq!(doublings::stage1(5).stage2(0), (8, 3));
}

#[test]
fn break_and_continue_cut_an_iteration_short_in_both_stages() {
    #[staged]
    fn spell(text: &str) {
        for c in text.chars() {
            next!(note(hold!(c: char)));
            if c == '-' {
                continue;
            }
            if c == '.' {
                break;
            }
            next!(note("ok"));
        }
        next!(note("end"));
    }
    spell::stage1("a-b.c").stage2();
    assert_eq!(events(), "a, ok, -, b, ok, ., end");
}

#[test]
fn labelled_jumps_cross_nested_loops() {
    #[staged]
    fn scan(rows: &[&[i32]]) {
        'rows: for row in rows {
            for &cell in *row {
                match cell {
                    0 => continue 'rows,
                    -1 => break 'rows,
                    -2 => break,
                    _ => next!(note(hold!(cell: i32))),
                };
            }
            next!(note("row"));
        }
        next!(note("end"));
    }
    scan::stage1(&[&[1, 0, 9], &[], &[2, -2, 9], &[3, -1, 9], &[9]]).stage2();
    assert_eq!(events(), "1, row, 2, row, 3, end");
}

#[test]
fn a_return_leaves_nested_loops() {
    #[staged]
    fn search(target: u32, mut tries: Next<u32>) -> Next<Option<u32>> {
        for a in 1..4 {
            for b in 1..4 {
                if a * b == target {
                    return next!(Some(prev!(tries)));
                }
                next!(prev!(tries) += 1);
            }
        }
        next!(None)
    }
    assert_eq!([1, 6, 7].map(|n| search::stage1(n).stage2(0)), [Some(0), Some(5), None]);
}

#[test]
fn a_loop_whose_only_stage_2_work_is_its_return_splits() {
    #[staged]
    fn lookup(names: &[&str], wanted: &str, row: Next<&[i32]>) -> Next<i32> {
        for (i, name) in names.iter().enumerate() {
            if *name == wanted {
                return next!(prev!(row)[hold!(i)]);
            }
        }
        next!(-1)
    }
    assert_eq!(lookup::stage1(&["a", "b"], "b").stage2(&[7, 8]), 8);
    assert_eq!(lookup::stage1(&["a", "b"], "c").stage2(&[7, 8]), -1);
}

#[test]
fn a_value_may_be_moved_on_the_way_out_of_a_loop() {
    #[staged]
    fn pad(width: usize, mut text: Next<String>) -> Next<String> {
        let mut i: usize = 0;
        loop {
            if i == width {
                return text;
            }
            next!(prev!(text).push('.'));
            i += 1;
        }
    }
    assert_eq!(pad::stage1(2).stage2("a".into()), "a..");
}

#[test]
fn a_value_may_be_moved_and_replaced_in_each_iteration() {
    #[staged]
    fn nest(depth: u32, mut text: Next<String>) -> Next<String> {
        for _ in 0..depth {
            text = next!(prev!(text) + ")");
        }
        text
    }
    assert_eq!(nest::stage1(3).stage2(":".into()), ":)))");
}

#[test]
fn a_stage_2_break_leaves_a_stage_1_loop() {
    #[staged]
    fn add_up_to_ten(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
        for &term in terms {
            next!(if prev!(x) >= 10 {
                break;
            });
            next!(prev!(x) += hold!(term));
        }
        x
    }
    let boundary = add_up_to_ten::stage1(&[1, 2, 3]);
    assert_eq!([0, 8, 10].map(|x| boundary.stage2(x)), [6, 11, 10]);
}

#[test]
fn a_stage_2_return_leaves_a_stage_1_loop() {
    #[staged]
    fn position(keys: &[u8], wanted: Next<u8>) -> Next<Option<usize>> {
        for (i, &key) in keys.iter().enumerate() {
            next!(if noted("compare", prev!(wanted) == hold!(key)) {
                return Some(hold!(i));
            });
        }
        next!(None)
    }
    let boundary = position::stage1(b"abcd");
    assert_eq!(boundary.stage2(b'b'), Some(1));
    assert_eq!(events(), "compare, compare");
    assert_eq!(boundary.stage2(b'z'), None);
}

#[test]
fn a_stage_1_loop_may_stand_inside_a_stage_2_loop() {
    #[staged]
    fn count_allowed(banned: &[i32], items: Next<&[i32]>) -> Next<u32> {
        next!({
            let mut count = 0;
            'items: for &item in prev!(items) {
                prev!({
                    for &bad in banned {
                        note("early");
                        next!(if item == hold!(bad) {
                            continue 'items;
                        });
                    }
                    next!(())
                });
                count += 1;
            }
            count
        })
    }
    let boundary = count_allowed::stage1(&[2, 4]);
    assert_eq!(events(), "early, early");
    assert_eq!(boundary.stage2(&[1, 2, 3, 4, 5]), 3);
}

#[test]
fn stage_2_loops_keep_their_own_jumps_inside_a_stage_1_loop() {
    #[staged]
    fn prefix_sums(limits: &[i32], items: Next<&[i32]>) -> Next<Vec<i32>> {
        let mut sums = next!(Vec::new());
        for &limit in limits {
            next!({
                let mut sum = 0;
                for &item in prev!(items) {
                    if item < 0 {
                        continue;
                    }
                    if item > hold!(limit) {
                        break;
                    }
                    sum += item;
                }
                prev!(sums).push(sum);
            });
        }
        sums
    }
    assert_eq!(prefix_sums::stage1(&[2, 5]).stage2(&[1, -7, 2, 5, 9, 1]), [3, 8]);
}

#[test]
fn a_ground_loop_keeps_its_own_jumps_inside_a_split_loop() {
    #[staged]
    fn primes(below: u32) -> Next<Vec<u32>> {
        let mut found = next!(Vec::new());
        'candidates: for n in 2..below {
            for d in 2..n {
                if d * d > n {
                    break;
                }
                if n % d == 0 {
                    continue 'candidates;
                }
            }
            next!(prev!(found).push(hold!(n: u32)));
        }
        found
    }
    assert_eq!(primes::stage1(12).stage2(), [2, 3, 5, 7, 11]);
}

#[test]
fn an_inner_label_may_shadow_an_outer_one() {
    #[staged]
    fn grid() {
        'pass: for _ in 0..2 {
            'pass: for i in 0..9 {
                if i == 1 {
                    break 'pass;
                }
                next!(note("inner"));
            }
            next!(note("outer"));
            if noted("early", false) {
                break 'pass;
            }
        }
    }
    let boundary = grid::stage1();
    assert_eq!(events(), "early, early");
    boundary.stage2();
    assert_eq!(events(), "inner, outer, inner, outer");
}

#[test]
fn a_loop_may_hold_recursive_calls() {
    struct Tree(u32, Vec<Tree>);
    #[staged]
    fn weigh(tree: &Tree, weights: Next<&[u32]>) -> Next<u32> {
        let mut sum = next!(prev!(weights)[hold!(tree.0 as usize)]);
        for child in &tree.1 {
            next!(prev!(sum) += 2 * prev!(weigh(child, weights)));
        }
        sum
    }
    let tree = Tree(0, vec![Tree(1, vec![Tree(2, vec![])]), Tree(2, vec![])]);
    assert_eq!(weigh::stage1(&tree).stage2(&[1, 10, 100]), 621);
}

#[test]
fn the_value_of_a_break_may_be_another_loop() {
    #[staged]
    fn round_up(mut n: u8, x: Next<u8>) -> Next<u8> {
        loop {
            n += 1;
            if n % 2 == 0 {
                break loop {
                    n += 1;
                    if n % 5 == 0 {
                        break next!(prev!(x) + hold!(n));
                    }
                };
            }
        }
    }
    assert_eq!(round_up::stage1(4).stage2(1), 11);
}
