//! Items declared inside a body, and attributes on every part of a function.

use crate::events::{events, note};
use staged::{staged, Next};

#[test]
fn use_fn_and_const_in_the_body_serve_both_stages() {
    #[staged]
    fn clamp(n: i32, x: Next<i32>) -> Next<i32> {
        use std::cmp::min;
        const LIMIT: i32 = 10;
        let early: i32 = min(double(n), LIMIT);
        fn double(n: i32) -> i32 {
            n * 2
        }
        next!(hold!(early) + min(double(prev!(x)), LIMIT))
    }
    assert_eq!(clamp::stage1(2).stage2(50), 14);
}

#[test]
fn an_item_that_one_stage_uses_is_no_warning_in_the_other() {
    #[deny(warnings)]
    #[staged]
    fn lopsided(n: i32, x: Next<i32>) -> Next<i32> {
        use std::cmp::{max, min};
        const EARLY: i32 = 1;
        fn late() -> i32 {
            2
        }
        next!(hold!(max(n, EARLY): i32) + min(prev!(x), late()))
    }
    assert_eq!(lopsided::stage1(0).stage2(9), 3);
}

#[test]
fn an_item_in_an_inner_block_keeps_its_scope() {
    const STEP: i32 = 1;
    #[staged]
    fn steps(inner: bool, mut x: Next<i32>) -> Next<i32> {
        if inner {
            const STEP: i32 = 10;
            next!(prev!(x) += STEP + hold!(STEP: i32));
        }
        next!(prev!(x) + STEP)
    }
    assert_eq!(steps::stage1(true).stage2(0), 21);
}

#[test]
fn an_item_declared_at_stage_2_is_in_scope_in_nested_stage_1_code() {
    #[staged]
    fn nested(n: i32) -> Next<i32> {
        next!({
            const BASE: i32 = 10;
            BASE + hold!(n * BASE: i32)
        })
    }
    assert_eq!(nested::stage1(2).stage2(), 30);
}

#[test]
fn a_type_or_static_in_the_body_may_serve_one_stage() {
    use std::sync::atomic::{AtomicU32, Ordering};
    #[staged]
    fn count(n: u32) -> Next<u32> {
        struct Early(u32);
        static RUNS: AtomicU32 = AtomicU32::new(0);
        let early = Early(n);
        next!(hold!(early.0: u32) + RUNS.fetch_add(1, Ordering::Relaxed))
    }
    assert_eq!([10, 20].map(|n| count::stage1(n).stage2()), [10, 21]);
}

#[test]
fn a_static_at_stage_2_of_a_recursive_function_is_one_static() {
    use std::sync::atomic::{AtomicU32, Ordering};
    #[staged]
    fn leaves(depth: u32) -> Next<u32> {
        if depth == 0 {
            next!({
                static SEEN: AtomicU32 = AtomicU32::new(1);
                SEEN.fetch_add(1, Ordering::Relaxed)
            })
        } else {
            next!(prev!(leaves(depth - 1)).max(prev!(leaves(depth - 1))))
        }
    }
    assert_eq!(leaves::stage1(2).stage2(), 4);
    assert_eq!(leaves::stage1(0).stage2(), 5);
}

#[test]
fn a_nested_function_may_reuse_the_names_of_variables() {
    #[staged]
    fn outer(n: i32, x: Next<i32>) -> Next<i32> {
        fn inner(x: i32, n: i32) -> i32 {
            x - n
        }
        next!(inner(prev!(x), hold!(inner(n, 1): i32)))
    }
    assert_eq!(outer::stage1(3).stage2(10), 8);
}

#[test]
fn cfg_on_a_function_covers_everything_generated() {
    #[staged]
    #[cfg(not(test))]
    fn version() -> Next<Missing> {
        next!(missing())
    }
    #[staged]
    #[cfg(test)]
    fn version() -> Next<u8> {
        next!(2)
    }
    assert_eq!(version::stage1().stage2(), 2);
}

#[test]
fn cfg_chooses_between_functions_of_a_block() {
    #[staged]
    mod versions {
        use staged::Next;

        #[cfg(not(test))]
        pub fn version(n: Missing) -> Next<u8> {
            next!(hold!(n).into())
        }

        #[cfg(test)]
        pub fn version(n: u8) -> Next<u8> {
            next!(hold!(n))
        }
    }
    assert_eq!(versions::version::stage1(2).stage2(), 2);
}

#[test]
fn cfg_removes_parameters_of_either_stage() {
    #[staged]
    fn add(
        #[cfg(not(test))] early: Missing,
        #[cfg(test)] n: u8,
        #[cfg(not(test))] late: Next<Missing>,
        #[cfg(test)] x: Next<u8>,
    ) -> Next<u8> {
        next!(prev!(x) + hold!(n))
    }
    assert_eq!(add::stage1(1).stage2(2), 3);
    assert_eq!(add::specialize(1)(2), 3);
}

#[test]
fn cfg_removes_statements_and_what_they_hold() {
    #[staged]
    fn steps(n: u8) {
        #[cfg(not(test))]
        note(missing());
        #[cfg(not(test))]
        next!(note(hold!(missing(): Missing)));
        #[cfg(test)]
        let word = next!("kept");
        #[cfg(not(test))]
        let word = next!("removed");
        next!({
            #[cfg(not(test))]
            note(hold!(missing(): u64));
            #[cfg(test)]
            note(hold!(n));
            note(prev!(word));
        });
    }
    steps::stage1(1).stage2();
    assert_eq!(events(), "1, kept");
    assert_eq!(size_of::<StepsBoundary>(), 1);
}

#[test]
fn cfg_removes_arms_of_either_stage() {
    #[staged]
    fn pick(n: u8, x: Next<u8>) -> Next<u8> {
        match n {
            #[cfg(not(test))]
            0 => next!(hold!(missing(): Missing)),
            #[cfg(test)]
            1 => x,
            _ => next!(match prev!(x) {
                #[cfg(not(test))]
                0 => hold!(missing(): u8),
                _ => hold!(n),
            }),
        }
    }
    assert_eq!([0, 1, 2].map(|n| pick::stage1(n).stage2(7)), [0, 7, 2]);
}

#[test]
#[deny(warnings)]
fn lint_attributes_reach_the_code_they_cover() {
    #[staged]
    #[allow(non_snake_case)]
    fn Loud(N: u8, X: Next<u8>) -> Next<u8> {
        next!(prev!(X) + hold!(N))
    }
    #[staged]
    fn quiet(#[allow(unused_variables)] early: u8, #[allow(unused_variables)] late: Next<u8>, n: u8) {
        #[allow(unused_variables)]
        let spare = next!(1);
        match n {
            #[allow(unused_variables)]
            0 => next!({
                let spare = 2;
            }),
            _ => next!(note("other")),
        };
    }
    assert_eq!(Loud::stage1(1).stage2(2), 3);
    quiet::stage1(0, 1).stage2(0);
    assert_eq!(events(), "other");
}

#[test]
#[deny(warnings)]
fn an_expected_lint_need_fire_in_only_one_stage() {
    #[staged]
    #[expect(unused_variables)]
    fn ignore(early: u8, x: Next<u8>) -> Next<u8> {
        x
    }
    assert_eq!(ignore::stage1(1).stage2(2), 2);
}

#[test]
#[deny(warnings)]
fn attributes_meant_for_functions_are_accepted() {
    #[staged]
    #[inline]
    #[must_use]
    #[cfg_attr(test, doc = "Adds.")]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        #![allow(unused_variables)]
        let spare = 0;
        next!(prev!(x) + hold!(n))
    }
    assert_eq!(add::stage1(1).stage2(2), 3);
}

#[test]
fn track_caller_reaches_both_stages() {
    use std::panic::Location;
    #[staged]
    #[track_caller]
    fn lines() -> Next<(u32, u32)> {
        next!((hold!(Location::caller().line(): u32), Location::caller().line()))
    }
    assert_eq!(lines::stage1().stage2(), (line!(), line!()));
}

#[test]
fn a_function_may_have_inner_docs() {
    #[staged]
    fn same(x: Next<u8>) -> Next<u8> {
        //! Returns its argument.
        x
    }
    assert_eq!(same::stage1().stage2(3), 3);
}
