//! `Option`, arrays, slices and `Vec` of `Next`, and the iterator methods that are loops.

use crate::events::{events, note, noted, Probe};
use staged::{staged, Next};

#[test]
fn an_option_is_tested_at_stage_1_and_filled_at_stage_2() {
    #[staged]
    fn largest(columns: &[usize], row: Next<&[i32]>) -> Next<i32> {
        let mut best: Option<Next<i32>> = None;
        for &column in columns {
            let cell = next!(prev!(row)[hold!(column)]);
            best = match best {
                None => Some(cell),
                Some(so_far) => Some(next!(prev!(so_far).max(prev!(cell)))),
            };
        }
        note(best.is_some());
        if let Some(best) = best {
            best
        } else {
            next!(-1)
        }
    }
    let (some, none) = (largest::stage1(&[0, 2]), largest::stage1(&[]));
    assert_eq!(events(), "true, false");
    assert_eq!((some.stage2(&[4, 9, 6]), none.stage2(&[4])), (6, -1));
}

#[test]
fn an_option_may_be_unwrapped_or_taken() {
    #[staged]
    fn sum(wanted: bool, x: Next<i32>) -> Next<i32> {
        let mut slot = if wanted { Some(x) } else { None };
        let first = slot.take().unwrap_or(next!(100));
        let second = slot.unwrap_or(next!(1000));
        next!(prev!(first) + prev!(second))
    }
    assert_eq!([true, false].map(|wanted| sum::stage1(wanted).stage2(1)), [1001, 1100]);
}

#[test]
fn a_vec_is_a_stack_whose_depth_is_known_at_stage_1() {
    #[staged(unsplit)]
    fn rpn(program: &str, x: Next<i64>) -> Option<Next<i64>> {
        let mut stack: Vec<Next<i64>> = Vec::new();
        for word in program.split(' ') {
            note(word);
            match word {
                "x" => stack.push(x),
                "-" | "*" => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    stack.push(if word == "-" {
                        next!(prev!(left) - prev!(right))
                    } else {
                        next!(prev!(left) * prev!(right))
                    });
                }
                number => stack.push(hold!(number.parse().ok()?: i64)),
            }
        }
        if stack.len() != 1 {
            return None;
        }
        stack.pop()
    }
    let boundary = rpn::stage1("x 3 - x *").unwrap();
    assert_eq!(events(), "x, 3, -, x, *");
    assert_eq!(boundary.stage2(5), 10);
    assert_eq!(events(), "");
    assert_eq!(rpn("x 3 - x *", 5), Some(10));
    for bad in ["x -", "x x", "y"] {
        assert!(rpn::stage1(bad).is_none(), "{bad}");
    }
}

#[test]
fn an_array_is_a_register_file_indexed_at_stage_1() {
    #[staged]
    fn run(moves: &[(usize, usize)], a: Next<i32>, b: Next<i32>) -> Next<[i32; 3]> {
        let mut registers: [Next<i32>; 3] = [a, b, next!(0)];
        for &(to, from) in moves {
            registers[to] = next!(prev!(registers[to]) + prev!(registers[from]));
        }
        let [a, b, c] = registers;
        next!([prev!(a), prev!(b), prev!(c)])
    }
    assert_eq!(run::stage1(&[(2, 0), (2, 1), (0, 2)]).stage2(1, 10), [12, 10, 11]);
}

#[test]
fn an_element_is_a_place_at_stage_2() {
    #[staged]
    fn deal(hands: usize, cards: &str) -> Next<String> {
        let mut piles: Vec<Next<String>> = vec![next!(String::new()); hands];
        for (i, card) in cards.chars().enumerate() {
            next!(prev!(piles[i % hands]).push(hold!(card)));
        }
        let mut out = next!(String::new());
        for pile in piles {
            next!(prev!(out) += &(prev!(pile) + "|"));
        }
        out
    }
    assert_eq!(deal::stage1(2, "abcde").stage2(), "ace|bd|");
}

#[test]
fn an_index_out_of_range_panics_at_stage_1() {
    #[staged]
    fn pick(i: usize, x: Next<i32>) -> Next<i32> {
        let choices = [x, next!(0)];
        choices[i]
    }
    assert_eq!(pick::stage1(0).stage2(4), 4);
    assert!(std::panic::catch_unwind(|| pick::stage1(2)).is_err());
}

#[test]
fn a_collection_may_be_walked_by_reference() {
    #[staged]
    fn weighted(x: Next<i32>, y: Next<i32>) -> Next<i32> {
        let mut terms = vec![x, y];
        for term in &mut terms {
            *term = next!(prev!(*term) + 1);
        }
        let mut sum = next!(0);
        for (i, term) in terms.iter().enumerate() {
            next!(prev!(sum) += prev!(*term) * hold!(10i32.pow(i as u32): i32));
        }
        for &term in &terms {
            next!(prev!(sum) += prev!(term) * 100);
        }
        sum
    }
    assert_eq!(weighted::stage1().stage2(1, 2), 532);
}

#[test]
fn a_slice_may_be_passed_within_a_block() {
    #[staged]
    mod tree {
        use staged::Next;

        fn bracket(items: &[Next<char>]) -> Next<String> {
            if items.len() == 1 {
                return next!(prev!(items[0]).to_string());
            }
            let middle = items.len() / 2;
            let (left, right) = (bracket(&items[..middle]), bracket(&items[middle..]));
            next!(format!("({}{})", prev!(left), prev!(right)))
        }

        pub fn balanced(n: usize, letters: Next<&[char]>) -> Next<String> {
            let items: Vec<Next<char>> = (0..n).map(|i| next!(prev!(letters)[hold!(i)])).collect();
            bracket(&items)
        }
    }
    assert_eq!(tree::balanced::stage1(3).stage2(&['a', 'b', 'c']), "(a(bc))");
}

#[test]
fn a_callee_in_the_block_may_push_and_pop_the_callers_stack() {
    #[staged]
    mod machine {
        use staged::Next;

        fn step(op: char, stack: &mut Vec<Next<i32>>) {
            let top = stack.pop().unwrap();
            if op == 'd' {
                stack.push(top);
                stack.push(top);
            } else {
                let under = stack.pop().unwrap();
                stack.push(next!(prev!(under) * prev!(top)));
            }
        }

        pub fn run(program: &str, x: Next<i32>) -> Next<i32> {
            let mut stack = vec![x];
            for op in program.chars() {
                step(op, &mut stack);
            }
            stack[0]
        }
    }
    assert_eq!(machine::run::stage1("dd**").stage2(3), 27);
}

#[test]
fn an_environment_pairs_early_names_with_late_values() {
    #[staged]
    fn lookup(names: &[&str], wanted: &str, row: Next<&[i32]>) -> Next<i32> {
        let mut scope: Vec<(&str, Next<i32>)> = Vec::new();
        for (i, name) in names.iter().enumerate() {
            scope.push((name, next!(prev!(row)[hold!(i)])));
        }
        for (name, value) in scope.into_iter().rev() {
            if name == wanted {
                return value;
            }
        }
        next!(0)
    }
    let run = |wanted| lookup::stage1(&["a", "b", "a"], wanted).stage2(&[1, 2, 3]);
    assert_eq!(["a", "b", "c"].map(run), [3, 2, 0]);
}

#[test]
fn elements_are_dropped_when_the_plain_function_drops_them() {
    #[staged]
    fn juggle() {
        let mut probes = vec![next!(Probe("a")), next!(Probe("b")), next!(Probe("c"))];
        probes.pop();
        next!(note("popped"));
        probes[0] = next!(Probe("d"));
        next!(note("end"));
    }
    juggle::stage1().stage2();
    assert_eq!(events(), "drop c, popped, drop a, end, drop d, drop b");
}

#[test]
fn mixed_data_declared_under_stage_2_control_may_change_there() {
    #[staged]
    fn sums(n: u32, items: Next<&[u32]>) -> Next<u32> {
        next!({
            let mut total = 0;
            for &item in prev!(items) {
                total += prev!({
                    let mut powers: Vec<Next<u32>> = Vec::new();
                    for exp in 0..n {
                        powers.push(next!(item.pow(hold!(exp))));
                    }
                    powers.pop().unwrap()
                });
            }
            total
        })
    }
    assert_eq!(sums::stage1(3).stage2(&[2, 3]), 13);
}

#[test]
fn fold_is_a_loop() {
    #[staged]
    fn horner(digits: &[i32], x: Next<i32>) -> Next<i32> {
        digits
            .iter()
            .filter(|&&digit| noted("early", digit >= 0))
            .fold(next!(0), |sum, &digit| next!(noted("late", prev!(sum) * prev!(x) + hold!(digit: i32))))
    }
    let boundary = horner::stage1(&[1, -1, 2]);
    assert_eq!(events(), "early, early, early");
    assert_eq!(boundary.stage2(10), 12);
    assert_eq!(events(), "late, late");
}

#[test]
fn a_return_in_for_each_ends_one_iteration() {
    #[staged]
    fn evens(n: u32) {
        (0..n).for_each(|i| {
            if i % 2 == 1 {
                return;
            }
            next!(note(hold!(i)));
        });
        next!(note("end"));
    }
    evens::stage1(5).stage2();
    assert_eq!(events(), "0, 2, 4, end");
}

#[test]
fn map_and_collect_run_every_element_before_any_is_used() {
    #[staged]
    fn countdown(n: u32) -> Next<u32> {
        let all = (1..=n).map(|i| next!(noted("make", hold!(i)))).collect::<Vec<_>>();
        all.into_iter().rev().fold(next!(0), |sum, item| next!(noted("use", prev!(sum) * 10 + prev!(item))))
    }
    assert_eq!(countdown::stage1(2).stage2(), 21);
    assert_eq!(events(), "make, make, use, use");
}

#[test]
fn an_annotation_reaches_the_value_of_a_branch() {
    #[staged]
    fn or_same(on: bool, x: Next<u8>) -> Next<u8> {
        let never: Option<(u8, Next<u8>)> = if noted("decide", on) {
            None
        } else {
            noted("else", ());
            None
        };
        never.map_or(x, |(_, y)| y)
    }
    assert_eq!(or_same::stage1(true).stage2(3), 3);
}

#[test]
#[deny(unused_variables, dropping_copy_types)]
fn a_use_at_only_one_stage_draws_no_warning() {
    #[staged]
    fn rename(x: Next<Probe>) -> Next<u8> {
        let mut fields = vec![(1, x)];
        for field in &mut fields {
            field.0 += 1;
        }
        let tag: u8 = fields[0].0;
        drop(fields.pop());
        next!(noted("end", hold!(tag)))
    }
    assert_eq!(rename::stage1().stage2(Probe("x")), 2);
    assert_eq!(events(), "drop x, end");
}
