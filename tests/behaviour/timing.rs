//! When each piece of code runs: once at stage 1, or once for each run of stage 2.

use crate::events::{events, note, noted};
use staged::{staged, Next};
use std::cell::Cell;
use std::panic::catch_unwind;

#[test]
fn each_stage_runs_its_own_code_in_source_order() {
    #[staged]
    fn interleaved() {
        note("early 1");
        next!(note("late 1"));
        note("early 2");
        next!({
            note("late 2");
            note(hold!(noted("early 3", "late 3"): &'static str));
        });
        note("early 4");
    }
    let boundary = interleaved::stage1();
    assert_eq!(events(), "early 1, early 2, early 3, early 4");
    for _ in 0..2 {
        boundary.stage2();
        assert_eq!(events(), "late 1, late 2, late 3");
    }
}

#[test]
fn next_runs_once_however_often_its_result_is_used() {
    #[staged]
    fn square(x: Next<i32>) -> Next<i32> {
        let y = next!(noted("computed", prev!(x) + 1));
        next!(prev!(y) * prev!(y))
    }
    assert_eq!(square::stage1().stage2(2), 9);
    assert_eq!(events(), "computed");
}

#[test]
fn next_runs_even_if_its_result_is_never_used() {
    #[staged]
    fn wasteful() -> Next<i32> {
        let _unused = next!(noted("named", 1));
        let _ = next!(noted("ignored", 2));
        next!(noted("statement", 3));
        next!(0)
    }
    assert_eq!(wasteful::stage1().stage2(), 0);
    assert_eq!(events(), "named, ignored, statement");
}

#[test]
fn next_runs_where_it_stands_and_not_where_it_is_used() {
    #[staged]
    fn reversed() -> Next<i32> {
        let a = next!(noted("a", 1));
        let b = next!(noted("b", 2));
        next!(noted("c", prev!(b)) - prev!(a))
    }
    assert_eq!(reversed::stage1().stage2(), 1);
    assert_eq!(events(), "a, b, c");
}

#[test]
fn a_copy_of_a_next_variable_keeps_the_old_value() {
    #[staged]
    fn old_and_new(mut x: Next<i32>) -> Next<(i32, i32)> {
        let old = x;
        next!(prev!(x) += 1);
        next!((prev!(old), prev!(x)))
    }
    assert_eq!(old_and_new::stage1().stage2(1), (1, 2));
}

#[test]
fn hold_takes_the_value_that_the_variable_has_where_it_stands() {
    #[staged]
    fn snapshots(mut n: i32) -> Next<(i32, i32)> {
        let first = next!(hold!(n));
        n *= 10;
        let second = next!(hold!(n));
        n += 1;
        note(n);
        next!((prev!(first), prev!(second)))
    }
    assert_eq!(snapshots::stage1(2).stage2(), (2, 20));
}

#[test]
fn holds_run_in_source_order_whatever_order_stage_2_reads_them_in() {
    #[staged]
    fn store(mut cells: Next<[i32; 2]>) -> Next<[i32; 2]> {
        next!(prev!(cells)[hold!(noted("index", 1): usize)] = hold!(noted("value", 7): i32));
        cells
    }
    let boundary = store::stage1();
    assert_eq!(events(), "index, value");
    assert_eq!(boundary.stage2([0, 0]), [0, 7]);
}

#[test]
fn both_arms_of_a_stage_2_branch_are_speculated() {
    #[staged]
    fn pick(flag: Next<bool>) -> Next<i32> {
        next!(if prev!(flag) {
            noted("late then", hold!(noted("early then", 1): i32))
        } else {
            noted("late else", hold!(noted("early else", 2): i32))
        })
    }
    let boundary = pick::stage1();
    assert_eq!(events(), "early then, early else");
    assert_eq!(boundary.stage2(false), 2);
    assert_eq!(events(), "late else");
}

#[test]
fn stage_1_code_in_a_stage_2_loop_runs_once() {
    #[staged]
    fn repeat(times: Next<u32>) {
        next!(for _ in 0..prev!(times) {
            prev!({
                note("early");
                next!(note("late"))
            });
        });
    }
    let boundary = repeat::stage1();
    assert_eq!(events(), "early");
    boundary.stage2(0);
    assert_eq!(events(), "");
    boundary.stage2(3);
    assert_eq!(events(), "late, late, late");
}

#[test]
fn stage_1_code_in_a_stage_2_closure_runs_once() {
    #[staged]
    fn scale_all(factor: i32, items: Next<&[i32]>) -> Next<Vec<i32>> {
        next!(prev!(items).iter().map(|item| item * hold!(noted("early", factor + 1): i32)).collect())
    }
    let boundary = scale_all::stage1(1);
    assert_eq!(events(), "early");
    assert_eq!(boundary.stage2(&[1, 2, 3]), [2, 4, 6]);
    assert_eq!(events(), "");
}

#[test]
fn a_move_closure_at_stage_2_borrows_what_is_held() {
    #[staged]
    fn label_all(prefix: String, items: Next<&[i32]>) -> Next<Vec<String>> {
        next!(prev!(items).iter().map(move |item| format!("{}{item}", hold!(prefix))).collect())
    }
    assert_eq!(label_all::stage1("#".into()).stage2(&[1, 2]), ["#1", "#2"]);
}

#[test]
fn stage_1_code_after_a_stage_2_return_is_speculated() {
    #[staged]
    fn guarded(stop: Next<bool>) -> Next<i32> {
        next!(if prev!(stop) {
            return 0;
        });
        note("early");
        next!(noted("late", 1))
    }
    let boundary = guarded::stage1();
    assert_eq!(events(), "early");
    assert_eq!(boundary.stage2(true), 0);
    assert_eq!(events(), "");
}

#[test]
fn the_right_side_of_a_stage_2_and_is_speculated() {
    #[staged]
    fn both(x: Next<bool>) -> Next<bool> {
        next!(prev!(x) && noted("late", hold!(noted("early", true): bool)))
    }
    let boundary = both::stage1();
    assert_eq!(events(), "early");
    assert!(!boundary.stage2(false));
    assert_eq!(events(), "");
}

#[test]
fn speculated_code_may_panic_where_the_plain_function_would_not() {
    #[staged(unsplit)]
    fn share(parts: u32, wanted: Next<bool>) -> Next<u32> {
        next!(if prev!(wanted) { hold!(100 / parts: u32) } else { 0 })
    }
    assert_eq!(share(0, false), 0);
    assert!(catch_unwind(|| share::stage1(0)).is_err());
}

#[test]
fn a_boundary_survives_a_panic_at_stage_2() {
    #[staged]
    fn divide(total: u32, parts: Next<u32>) -> Next<u32> {
        next!(hold!(total) / prev!(parts))
    }
    let boundary = divide::stage1(12);
    assert!(catch_unwind(|| boundary.stage2(0)).is_err());
    assert_eq!(boundary.stage2(4), 3);
}

#[test]
fn a_held_cell_is_shared_by_every_run() {
    #[staged]
    fn accumulate(total: Cell<u32>, x: Next<u32>) -> Next<u32> {
        next!({
            hold!(total).set(hold!(total).get() + prev!(x));
            hold!(total).get()
        })
    }
    let boundary = accumulate::stage1(Cell::new(0));
    assert_eq!([1, 2, 3].map(|x| boundary.stage2(x)), [1, 3, 6]);
}

#[test]
fn stage_2_locals_start_afresh_on_every_run() {
    #[staged]
    fn from_ten(x: Next<u32>) -> Next<u32> {
        let mut total: Next<u32> = hold!(10);
        next!(prev!(total) += prev!(x));
        total
    }
    let boundary = from_ten::stage1();
    assert_eq!([1, 2].map(|x| boundary.stage2(x)), [11, 12]);
}

#[test]
fn arguments_of_a_staged_call_keep_their_order_in_each_stage() {
    #[staged]
    fn callee(_a: u8, _w: Next<u8>, _b: u8, _x: Next<u8>) -> Next<()> {
        note("early body");
        next!(note("late body"))
    }
    #[staged]
    fn caller() -> Next<()> {
        callee(noted("a", 0), next!(noted("w", hold!(noted("held in w", 0): u8))), noted("b", 0), next!(noted("x", 0)))
    }
    let boundary = caller::stage1();
    assert_eq!(events(), "a, held in w, b, early body");
    boundary.stage2();
    assert_eq!(events(), "w, x, late body");
}

#[test]
fn recursion_keeps_the_order_of_each_stage() {
    #[staged]
    fn walk(depth: u32) {
        if depth > 0 {
            note(format!("in {depth}"));
            next!(note(format!("enter {}", hold!(depth))));
            walk(depth - 1);
            next!(note(format!("leave {}", hold!(depth))));
            note(format!("out {depth}"));
        }
    }
    let boundary = walk::stage1(2);
    assert_eq!(events(), "in 2, in 1, out 1, out 2");
    boundary.stage2();
    assert_eq!(events(), "enter 2, enter 1, leave 1, leave 2");
}

#[test]
fn stage_2_work_inside_a_ground_expression_keeps_its_place() {
    #[staged]
    fn sum() -> Next<i32> {
        let total: i32 = noted("a", 1)
            + {
                next!(note("late"));
                noted("b", 2)
            }
            + noted("c", 3);
        hold!(total)
    }
    let boundary = sum::stage1();
    assert_eq!(events(), "a, b, c");
    assert_eq!(boundary.stage2(), 6);
    assert_eq!(events(), "late");
}
