//! Calls from one staged function to another that the macro cannot see.

use crate::events::{events, note};
use staged::{staged, Next};

mod library {
    use crate::events::note;
    use staged::{staged, Next};

    #[staged(unsplit)]
    pub fn scale(factor: i32, x: Next<i32>) -> Next<i32> {
        note("early scale");
        next!(prev!(x) * hold!(factor))
    }

    #[staged]
    pub fn tick(n: u32) -> Next<()> {
        next!(note(hold!(n)))
    }

    #[staged]
    pub fn constant(n: i32) -> Next<i32> {
        hold!(n)
    }

    #[staged]
    pub(super) fn append(word: &str, out: Next<&mut String>) {
        next!(prev!(out).push_str(&hold!(word.to_owned(): String)));
    }

    #[staged]
    pub fn triangle(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            x
        } else {
            next!(hold!(n) + prev!(triangle(n - 1, x)))
        }
    }
}

#[test]
fn a_call_by_path_runs_each_stage_of_the_callee_in_that_stage() {
    #[staged]
    fn twice(factor: i32, x: Next<i32>) -> Next<i32> {
        library::scale(factor, crate::calls::library::scale(factor + 1, x))
    }
    let boundary = twice::stage1(2);
    assert_eq!(events(), "early scale, early scale");
    assert_eq!(boundary.stage2(1), 6);
    assert_eq!(events(), "");
    assert_eq!(size_of::<TwiceBoundary>(), 2 * size_of::<library::ScaleBoundary>());
}

#[test]
fn a_callee_may_be_imported_under_another_name() {
    use library::scale as times;
    #[staged]
    fn negate(x: Next<i32>) -> Next<i32> {
        times(-1, x)
    }
    assert_eq!(negate::stage1().stage2(4), -4);
}

#[test]
fn a_callee_may_be_imported_inside_the_body() {
    #[staged]
    fn negate(x: Next<i32>) -> Next<i32> {
        use library::scale;
        scale(-1, x)
    }
    assert_eq!(negate::stage1().stage2(4), -4);
}

#[test]
fn a_call_with_ground_arguments_is_staged_where_a_next_is_expected() {
    #[staged]
    fn expected(flag: bool) -> Next<i32> {
        let _: Next<()> = library::tick(1);
        let a = next!(prev!(library::constant(2)));
        if flag {
            return library::constant(3);
        }
        library::scale(10, a)
    }
    assert_eq!(expected::stage1(true).stage2(), 3);
    assert_eq!(events(), "1");
    assert_eq!(expected::stage1(false).stage2(), 20);
}

#[test]
fn a_variable_that_reaches_prev_makes_its_call_staged() {
    #[staged]
    fn plus_one(n: i32) -> Next<i32> {
        let value = library::constant(n);
        next!(prev!(value) + 1)
    }
    assert_eq!(plus_one::stage1(2).stage2(), 3);
}

#[test]
fn a_mutable_reference_is_reborrowed_for_each_call() {
    #[staged]
    fn sentence(words: &[&str], out: Next<&mut String>) {
        for word in words {
            library::append(word, out);
            library::append(" ", next!(prev!(out)));
        }
        next!(prev!(out).push('.'));
    }
    let mut out = String::new();
    sentence::stage1(&["a", "b"]).stage2(&mut out);
    assert_eq!(out, "a b .");
}

#[test]
fn a_recursive_callee_may_be_called_from_a_recursive_caller() {
    #[staged]
    fn tetrahedron(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            x
        } else {
            library::triangle(n, tetrahedron(n - 1, x))
        }
    }
    assert_eq!(tetrahedron::stage1(4).stage2(0), 20);
}

#[test]
fn a_call_under_stage_2_control_is_speculated() {
    #[staged]
    fn scale_all(factor: i32, items: Next<Vec<i32>>) -> Next<Vec<i32>> {
        next!(prev!(items).into_iter().map(|item| prev!(library::scale(factor, next!(item)))).collect())
    }
    let boundary = scale_all::stage1(2);
    assert_eq!(boundary.stage2(vec![1, 2, 3]), [2, 4, 6]);
    assert_eq!(events(), "early scale");
}

#[test]
fn unsplit_callers_call_unsplit_callees() {
    #[staged(unsplit)]
    fn both(x: Next<i32>) -> Next<i32> {
        next!(note("first"));
        library::scale(2, x)
    }
    assert_eq!(both(4), 8);
    assert_eq!(events(), "first, early scale");
}

#[test]
fn a_boundary_may_be_built_and_held_by_hand() {
    #[staged]
    fn by_hand(factor: i32, x: Next<i32>) -> Next<i32> {
        let inner: library::ScaleBoundary = library::scale::stage1(factor);
        next!(hold!(inner).stage2(prev!(x)))
    }
    assert_eq!(by_hand::stage1(3).stage2(2), 6);
}

#[test]
fn a_local_closure_hides_the_function_of_the_same_name() {
    #[staged]
    fn twice(n: i32, x: Next<i32>) -> Next<i32> {
        let twice = |n: i32| n * 2;
        next!(prev!(x) + hold!(twice(n): i32))
    }
    assert_eq!(twice::stage1(3).stage2(1), 7);
}

#[test]
fn a_namesake_in_another_module_is_not_recursion() {
    #[staged]
    fn scale(x: Next<i32>) -> Next<i32> {
        library::scale(7, x)
    }
    assert_eq!(scale::stage1().stage2(2), 14);
}

#[test]
fn a_stage_1_jump_in_an_argument_skips_the_call() {
    #[staged]
    fn double(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * 2)
    }
    #[staged]
    fn double_or_seven(on: bool, x: Next<u8>) -> Next<u8> {
        double(if on { x } else { return next!(7) })
    }
    assert_eq!([true, false].map(|on| double_or_seven::stage1(on).stage2(1)), [2, 7]);
}
