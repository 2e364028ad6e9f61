//! Stage-1 closures and function parameters that have stage-2 parts.

use crate::events::{events, note, noted};
use staged::{staged, Next};

#[staged]
fn sum_over(items: &[i32], f: impl Fn(i32, Next<i32>) -> Next<i32>, x: Next<i32>) -> Next<i32> {
    let mut sum = next!(0);
    for &item in items {
        next!(prev!(sum) += prev!(f(item, x)));
    }
    sum
}

#[staged]
fn scale(factor: i32, x: Next<i32>) -> Next<i32> {
    next!(prev!(x) * hold!(factor))
}

#[test]
fn a_local_closure_splits_anew_at_each_call() {
    #[staged]
    fn chain(x: Next<i32>) -> Next<i32> {
        let add = |n: i32, x: Next<i32>| -> Next<i32> {
            note(n);
            if n == 0 {
                x
            } else {
                next!(noted("add", prev!(x) + hold!(n)))
            }
        };
        add(1, add(0, add(20, x)))
    }
    let boundary = chain::stage1();
    assert_eq!(events(), "20, 0, 1");
    assert_eq!(boundary.stage2(300), 321);
    assert_eq!(events(), "add, add");
}

#[test]
fn a_closure_captures_from_both_stages() {
    #[staged]
    fn line(slope: i32, base: Next<i32>) -> Next<(i32, i32)> {
        let at = |x: Next<i32>| next!(hold!(slope) * prev!(x) + prev!(base));
        let (slope, base) = (0, next!(7));
        next!((prev!(at(base)), prev!(at(hold!(slope: i32)))))
    }
    assert_eq!(line::stage1(10).stage2(1), (71, 1));
}

#[test]
fn a_closure_may_change_what_it_captures_in_both_stages() {
    #[staged]
    fn numbered(x: Next<char>) -> Next<String> {
        let mut count: u32 = 0;
        let mut out = next!(String::new());
        let mut emit = |c: Next<char>| {
            count += 1;
            next!(prev!(out) += &format!("{}{}", hold!(count), prev!(c)));
        };
        emit(x);
        emit(next!('!'));
        out
    }
    assert_eq!(numbered::stage1().stage2('a'), "1a2!");
}

#[test]
fn a_closure_that_is_never_called_runs_in_neither_stage() {
    #[staged]
    fn idle(x: Next<i32>) -> Next<i32> {
        let _unused = |x: Next<i32>| -> Next<i32> {
            note("early");
            next!(noted("late", prev!(x)))
        };
        x
    }
    assert_eq!(idle::stage1().stage2(1), 1);
    assert_eq!(events(), "");
}

#[test]
fn a_return_in_a_split_closure_ends_the_closure() {
    #[staged]
    fn both(x: Next<i32>) -> Next<i32> {
        let clip = |on: bool, x: Next<i32>| -> Next<i32> {
            if !on {
                return x;
            }
            next!(if prev!(x) > 9 {
                return 9;
            });
            x
        };
        next!(prev!(clip(true, x)) + prev!(clip(false, x)))
    }
    assert_eq!([3, 20].map(|x| both::stage1().stage2(x)), [6, 29]);
}

#[test]
fn plain_code_passes_each_stage_of_a_function_in_turn() {
    let boundary: SumOverBoundary<ScaleBoundary> = sum_over::stage1(&[1, 2], scale::stage1);
    assert_eq!(sum_over::stage2(&boundary, scale::stage2, 10), 30);
}

#[test]
fn plain_code_may_write_both_halves_by_hand() {
    let boundary = sum_over::stage1(&[1, 2], |item| item.to_string());
    assert_eq!(boundary.stage2(|text: &String, x| text.len() as i32 + x, 10), 22);
}

#[test]
fn a_named_fn_parameter_splits_like_impl_fn() {
    #[staged]
    fn twice<F>(f: F, x: Next<i32>) -> Next<i32>
    where
        F: Fn(i32, Next<i32>) -> Next<i32>,
    {
        f(2, f(3, x))
    }
    assert_eq!(twice::stage1(scale::stage1).stage2(scale::stage2, 1), 6);
}

#[test]
fn an_fn_mut_parameter_keeps_state_in_each_stage() {
    #[staged]
    fn each(n: u32, mut visit: impl FnMut(u32, Next<u32>), x: Next<u32>) {
        for i in 0..n {
            visit(i, x);
        }
    }
    let mut early = 0;
    let boundary = each::stage1(3, |i| {
        early += i;
        early
    });
    let mut late = Vec::new();
    boundary.stage2(|held: &u32, x| late.push(held + x), 10);
    assert_eq!((early, late), (3, vec![10, 11, 13]));
}

#[test]
fn staged_code_passes_a_closure_to_an_unseen_callee() {
    #[staged]
    fn shifted(items: &[i32], shift: i32, x: Next<i32>, y: Next<i32>) -> Next<i32> {
        sum_over(items, |item: i32, x: Next<i32>| next!(hold!(item + shift) * prev!(x) + prev!(y)), x)
    }
    assert_eq!(shifted::stage1(&[1, 2], 1).stage2(10, 100), 250);
}

#[test]
fn staged_code_passes_closures_and_functions_within_a_block() {
    #[staged]
    mod repeat {
        use staged::Next;

        fn times(n: u32, f: &impl Fn(Next<i32>) -> Next<i32>, x: Next<i32>) -> Next<i32> {
            if n == 0 {
                x
            } else {
                times(n - 1, f, f(x))
            }
        }

        fn twice(f: impl Fn(Next<i32>) -> Next<i32>, x: Next<i32>) -> Next<i32> {
            f(f(x))
        }

        fn double(x: Next<i32>) -> Next<i32> {
            next!(prev!(x) * 2)
        }

        pub fn run(n: u32, step: i32, x: Next<i32>) -> Next<i32> {
            twice(double, times(n, &|x| next!(prev!(x) + hold!(step)), x))
        }
    }
    assert_eq!(repeat::run::stage1(3, 10).stage2(1), 124);
}

#[test]
fn dyn_fn_lets_continuation_passing_code_recurse() {
    #[staged]
    mod cps {
        use crate::events::{note, noted};
        use staged::Next;

        pub enum Expr {
            Input,
            Abort,
            Add(Box<Expr>, Box<Expr>),
        }

        fn eval(expr: &Expr, x: Next<i32>, k: &dyn Fn(Next<i32>) -> Next<i32>) -> Next<i32> {
            note("visit");
            match expr {
                Expr::Input => k(x),
                Expr::Abort => next!(-1),
                Expr::Add(left, right) => {
                    eval(left, x, &|a| eval(right, x, &|b| k(next!(noted("add", prev!(a) + prev!(b))))))
                }
            }
        }

        pub fn run(expr: &Expr, x: Next<i32>) -> Next<i32> {
            eval(expr, x, &|result| next!(prev!(result) * 10))
        }
    }
    use cps::Expr::{Abort, Add, Input};
    let add = |left, right| Add(Box::new(left), Box::new(right));
    let sum = cps::run::stage1(&add(add(Input, Input), Input));
    assert_eq!(events(), "visit, visit, visit, visit, visit");
    assert_eq!(sum.stage2(2), 60);
    assert_eq!(events(), "add, add");
    assert_eq!(cps::run::stage1(&add(Abort, Input)).stage2(2), -1);
    assert_eq!(events(), "visit, visit");
}

#[test]
fn a_continuation_may_be_called_in_both_arms_of_a_stage_2_branch() {
    #[staged]
    mod pattern {
        use staged::Next;

        fn optional<'t>(letters: &[u8], text: Next<&'t [u8]>, k: &dyn Fn(Next<&'t [u8]>) -> Next<bool>) -> Next<bool> {
            let Some((&letter, rest)) = letters.split_first() else {
                return k(text);
            };
            optional(rest, text, &|text| {
                next!(match prev!(text) {
                    [first, after @ ..] if *first == hold!(letter: u8) => prev!(k(next!(after))),
                    _ => prev!(k(text)),
                })
            })
        }

        pub fn is_reversed_subsequence(letters: &[u8], text: Next<&[u8]>) -> Next<bool> {
            optional(letters, text, &|rest| next!(prev!(rest).is_empty()))
        }
    }
    let boundary = pattern::is_reversed_subsequence::stage1(b"abc");
    assert_eq!(["ca", "cba", "", "ac"].map(|text| boundary.stage2(text.as_bytes())), [true, true, true, false]);
}

#[test]
fn a_function_parameter_keeps_its_other_bounds() {
    #[staged]
    fn sum(n: u8, term: impl Fn(u8) -> Next<u8> + Copy) -> Next<u8> {
        if n == 0 {
            return next!(0);
        }
        next!(prev!(sum(n - 1, term)) + prev!(term(n)))
    }
    assert_eq!(sum::stage1(3, |n| n * n).stage2(|square| *square), 14);
}
