//! Every value is dropped when the plain function would drop it, in its own stage.

use crate::events::{events, note, noted, Probe};
use staged::{staged, Next};
use std::cell::RefCell;

#[test]
fn held_values_are_dropped_with_the_boundary() {
    #[staged]
    fn keep(kept: Probe, _spent: Probe) {
        next!(note(hold!(kept).name()));
    }
    let boundary = keep::stage1(Probe("kept"), Probe("spent"));
    assert_eq!(events(), "drop spent");
    boundary.stage2();
    assert_eq!(events(), "kept");
    drop(boundary);
    assert_eq!(events(), "drop kept");
}

#[test]
fn unused_guards_live_to_the_end_of_their_block_in_each_stage() {
    #[staged]
    fn guarded() {
        let _a = Probe("early a");
        let _b = next!(Probe("late b"));
        {
            let _c = Probe("early c");
            let _d = next!(Probe("late d"));
            note("inner");
            next!(note("inner"));
        }
        let _e = next!(Probe("late e"));
        note("outer");
        next!(note("outer"));
    }
    let boundary = guarded::stage1();
    assert_eq!(events(), "inner, drop early c, outer, drop early a");
    boundary.stage2();
    assert_eq!(events(), "inner, drop late d, outer, drop late e, drop late b");
}

#[test]
fn a_value_bound_to_underscore_or_to_nothing_is_dropped_at_once() {
    #[staged]
    fn discard() {
        let _ = Probe("early");
        let _ = next!(Probe("ignored"));
        next!(Probe("statement"));
        note("end");
        next!(note("end"));
    }
    let boundary = discard::stage1();
    assert_eq!(events(), "drop early, end");
    boundary.stage2();
    assert_eq!(events(), "drop ignored, drop statement, end");
}

#[test]
fn binding_a_variable_to_underscore_does_not_move_it() {
    #[staged]
    fn mention(probe: Next<Probe>) {
        let _ = probe;
        next!({
            let _ = prev!(probe);
        });
        next!(note(prev!(probe).name()));
    }
    mention::stage1().stage2(Probe("p"));
    assert_eq!(events(), "p, drop p");
}

#[test]
fn unnamed_parameters_are_dropped_last_in_reverse_order() {
    #[staged]
    fn ignore(_: Probe, _: Next<Probe>, _b: Probe, _y: Next<Probe>, _: Next<Probe>) {
        note("body");
        next!(note("body"));
    }
    let boundary = ignore::stage1(Probe("a"), Probe("b"));
    assert_eq!(events(), "body, drop b, drop a");
    boundary.stage2(Probe("x"), Probe("y"), Probe("z"));
    assert_eq!(events(), "body, drop z, drop y, drop x");
}

#[test]
fn parameters_of_a_recursive_function_are_dropped_as_each_call_ends() {
    #[staged]
    fn descend(depth: u32, _: Probe, _: Next<Probe>) {
        if depth > 0 {
            descend(depth - 1, Probe("inner"), next!(Probe("inner")));
        }
        note(depth);
        next!(note(hold!(depth)));
    }
    let boundary = descend::stage1(1, Probe("outer"));
    assert_eq!(events(), "0, drop inner, 1, drop outer");
    boundary.stage2(Probe("outer"));
    assert_eq!(events(), "0, drop inner, 1, drop outer");
}

#[test]
fn a_shadowed_value_lives_on() {
    #[staged]
    fn shadow() {
        let _guard = next!(Probe("first"));
        let _guard = next!(Probe("second"));
        let _guard = 3;
        next!(note("end"));
    }
    shadow::stage1().stage2();
    assert_eq!(events(), "end, drop second, drop first");
}

#[test]
fn assignment_drops_the_old_value() {
    #[staged]
    fn replace(mut slot: Next<Probe>) {
        next!(note(prev!(slot).name()));
        slot = next!(Probe("new"));
        next!(note(prev!(slot).name()));
    }
    replace::stage1().stage2(Probe("old"));
    assert_eq!(events(), "old, drop old, new, drop new");
}

#[test]
fn a_move_into_an_inner_block_drops_there() {
    #[staged]
    fn maybe_consume(consume: bool, probe: Next<Probe>) {
        if consume {
            let _inner = probe;
        }
        next!(note("end"));
    }
    maybe_consume::stage1(true).stage2(Probe("p"));
    assert_eq!(events(), "drop p, end");
    maybe_consume::stage1(false).stage2(Probe("p"));
    assert_eq!(events(), "end, drop p");
}

#[test]
fn loop_locals_are_dropped_in_each_iteration_however_it_ends() {
    #[staged]
    fn rounds() {
        for i in 0..9 {
            let _guard = next!(Probe("guard"));
            if i == 0 {
                continue;
            }
            if i == 2 {
                break;
            }
            next!(note("full"));
        }
        next!(note("end"));
    }
    rounds::stage1().stage2();
    assert_eq!(events(), "drop guard, full, drop guard, drop guard, end");
}

#[test]
fn a_returned_value_is_computed_before_the_locals_are_dropped() {
    #[staged]
    fn leave(early: bool) -> Next<()> {
        let _outer = next!(Probe("outer"));
        if early {
            let _inner = next!(Probe("inner"));
            return next!(note("result"));
        }
        next!(())
    }
    leave::stage1(true).stage2();
    assert_eq!(events(), "result, drop inner, drop outer");
}

#[test]
fn a_temporary_in_a_stage_1_scrutinee_lives_through_the_arm() {
    #[staged]
    fn inspect() {
        match Probe("scrutinee").name().len() {
            0 => {}
            _ => {
                note("arm");
                next!(note("late"));
            }
        }
        note("after");
    }
    inspect::stage1().stage2();
    assert_eq!(events(), "arm, drop scrutinee, after, late");
}

#[test]
fn a_temporary_in_a_stage_1_condition_is_dropped_before_the_arm() {
    #[staged]
    fn count_down(cell: &RefCell<u32>) {
        while *cell.borrow() > 0 {
            *cell.borrow_mut() -= 1;
            if *cell.borrow() == 0 {
                *cell.borrow_mut() = 0;
                next!(note("last"));
            }
            next!(note("tick"));
        }
    }
    count_down::stage1(&RefCell::new(2)).stage2();
    assert_eq!(events(), "tick, last, tick");
}

#[test]
fn a_temporary_in_next_lives_to_the_end_of_the_statement() {
    #[staged]
    fn borrow_temporary() {
        next!(note(prev!(next!(Probe("temporary").name()))));
        let length = next!(prev!(next!(String::from("abc").as_str())).len());
        next!(note(prev!(length)));
    }
    borrow_temporary::stage1().stage2();
    assert_eq!(events(), "temporary, drop temporary, 3");
}

#[test]
fn a_borrowed_temporary_bound_by_let_lives_to_the_end_of_the_block() {
    #[staged]
    fn extend() {
        let early = &Probe("early");
        let late = next!(&Probe("late"));
        next!(note(prev!(late).name()));
        note(early.name());
    }
    extend::stage1().stage2();
    assert_eq!(events(), "early, drop early, late, drop late");
}

#[test]
fn a_panic_at_stage_1_drops_what_was_already_held() {
    #[staged]
    fn fail_late(probe: Probe, fail: bool) {
        next!(note(hold!(probe).name()));
        assert!(!fail);
    }
    assert!(std::panic::catch_unwind(|| fail_late::stage1(Probe("p"), true)).is_err());
    assert_eq!(events(), "drop p");
}

#[test]
fn a_leaf_is_dropped_by_the_stage_1_test_that_consumes_it() {
    #[staged]
    fn consume(a: Next<Probe>, b: Next<Probe>) -> Next<usize> {
        let (first, rest) = (Some((1, a)), vec![b]);
        let is_one = first.is_some_and(|(n, _)| n == 1);
        next!(note("between"));
        let count = { rest }.len() + usize::from(is_one);
        next!(noted("end", hold!(count: usize)))
    }
    assert_eq!(consume::stage1().stage2(Probe("a"), Probe("b")), 2);
    assert_eq!(events(), "drop a, between, drop b, end");
}

#[test]
fn a_leaf_that_a_pattern_ignores_lives_until_the_arm_ends() {
    #[staged]
    fn drain(probe: Next<Probe>) {
        let mut pairs = vec![(1, probe)];
        while let Some((_, _)) = pairs.pop() {
            next!(note("body"));
        }
    }
    drain::stage1().stage2(Probe("p"));
    assert_eq!(events(), "body, drop p");
}
