//! What `next!`, `prev!` and `hold!` mean, and the ways to write them.

use crate::events::{events, note, Probe};
use staged::{staged, Next};

#[test]
fn prev_of_a_variable_is_its_place() {
    #[staged]
    fn grow(mut items: Next<Vec<i32>>, mut total: Next<usize>) -> Next<(Vec<i32>, usize)> {
        next!({
            prev!(items).push(7);
            let view: &Vec<i32> = &prev!(items);
            prev!(total) += view.len();
            prev!(items)[0] = -1;
            std::mem::swap(&mut prev!(total), &mut 0);
            prev!(total) += prev!(items).len();
            (prev!(items), prev!(total))
        })
    }
    assert_eq!(grow::stage1().stage2(vec![1, 2], 10), (vec![-1, 2, 7], 3));
}

#[test]
fn fields_of_a_next_variable_move_separately() {
    #[staged]
    fn join(pair: Next<(String, String)>) -> Next<String> {
        let left = next!(prev!(pair).0);
        let right = next!(prev!(pair).1);
        next!(prev!(right) + &prev!(left))
    }
    assert_eq!(join::stage1().stage2(("a".into(), "b".into())), "ba");
}

#[test]
fn hold_at_stage_2_is_a_place_that_is_never_cloned() {
    #[staged]
    fn name_of(probe: Probe) -> Next<&'static str> {
        next!(hold!(probe).name())
    }
    let boundary = name_of::stage1(Probe("p"));
    assert_eq!([boundary.stage2(), boundary.stage2()], ["p", "p"]);
    assert_eq!(events(), "");
}

#[test]
fn prev_of_hold_is_the_same_place() {
    #[staged]
    fn name_of(probe: Probe) -> Next<&'static str> {
        next!(prev!(hold!(probe)).name())
    }
    let boundary = name_of::stage1(Probe("p"));
    assert_eq!(boundary.stage2(), "p");
    assert_eq!(events(), "");
}

#[test]
fn hold_at_stage_1_is_cloned_by_each_run() {
    #[staged]
    fn constant(probe: Probe) -> Next<Probe> {
        hold!(probe)
    }
    let boundary = constant::stage1(Probe("p"));
    assert_eq!(events(), "");
    let copies = [boundary.stage2(), boundary.stage2()];
    assert_eq!(events(), "clone p, clone p");
    assert_eq!(copies[1].name(), "p");
}

#[test]
fn hold_at_stage_1_clones_a_reference_and_not_its_target() {
    #[staged]
    fn constant(text: &'static str) -> Next<&'static str> {
        hold!(text)
    }
    assert_eq!(constant::stage1("text").stage2(), "text");
}

#[test]
fn a_variable_held_twice_in_one_next_is_stored_once() {
    #[staged]
    fn wrap(edge: String, middle: Next<&str>) -> Next<String> {
        next!(format!("{}{}{}", hold!(edge), prev!(middle), hold!(edge)))
    }
    assert_eq!(wrap::stage1("*".into()).stage2("a"), "*a*");
    assert_eq!(size_of::<WrapBoundary>(), size_of::<String>());
}

#[test]
fn a_variable_changed_between_two_holds_is_stored_twice() {
    #[staged]
    fn before_and_after(mut n: u32) -> Next<(u32, u32)> {
        next!({
            let before = hold!(n);
            prev!({
                n += 1;
                next!(())
            });
            (before, hold!(n))
        })
    }
    assert_eq!(before_and_after::stage1(1).stage2(), (1, 2));
}

#[test]
fn a_shadowed_variable_is_held_apart_from_its_namesake() {
    #[staged]
    fn both(n: u32) -> Next<(u32, u32)> {
        next!((
            hold!(n),
            prev!({
                let n: u32 = n * 10;
                next!(hold!(n))
            })
        ))
    }
    assert_eq!(both::stage1(2).stage2(), (2, 20));
}

#[test]
fn a_held_place_keeps_its_precedence() {
    #[staged]
    fn mix(a: i32, b: i32, table: Vec<i32>, i: Next<usize>) -> Next<i32> {
        next!(hold!(a + b) * hold!(table)[prev!(i)] - hold!(a - b).abs() + -hold!(a))
    }
    assert_eq!(mix::stage1(1, 4, vec![0, 10]).stage2(1), 46);
}

#[test]
fn a_spliced_expression_keeps_its_precedence() {
    #[staged]
    fn mix(x: Next<i32>) -> Next<i32> {
        next!(prev!(next!(prev!(x) + 1)) * 3 + prev!(next!(-prev!(x))).abs())
    }
    assert_eq!(mix::stage1().stage2(4), 19);
}

#[test]
fn a_spliced_block_may_start_an_expression() {
    #[staged]
    fn less_one(flag: bool, x: Next<i32>) -> Next<i32> {
        next!({ prev!(if flag { x } else { next!(0) }) - 1 })
    }
    assert_eq!(less_one::stage1(true).stage2(5), 4);
    assert_eq!(less_one::stage1(false).stage2(5), -1);
}

#[test]
fn a_spliced_struct_literal_may_be_a_scrutinee() {
    struct Point {
        x: i32,
    }
    #[staged]
    fn sign(x: Next<i32>) -> Next<i32> {
        next!(if prev!(next!(Point { x: prev!(x) })).x < 0 { -1 } else { 1 })
    }
    assert_eq!(sign::stage1().stage2(-5), -1);
}

#[test]
#[rustfmt::skip]
fn markers_take_any_delimiter() {
    #[staged]
    fn add(a: i32, b: Next<i32>) -> Next<i32> {
        let sum = next![hold![a] + prev![b]];
        next! { (prev! { sum }) * hold! { a: i32 } }
    }
    assert_eq!(add::stage1(2).stage2(3), 10);
}

#[test]
fn markers_and_next_may_be_written_with_a_path() {
    #[staged::staged]
    fn add(a: i32, b: staged::Next<i32>) -> ::staged::Next<i32> {
        staged::next!(::staged::hold!(a) + staged::prev!(b))
    }
    assert_eq!(add::stage1(2).stage2(3), 5);
}

#[test]
fn next_and_prev_take_bare_statements() {
    #[staged]
    fn steps(n: i32, x: Next<i32>) -> Next<i32> {
        next! {
            let doubled = prev!(x) * 2;
            note("late");
            doubled + prev! {
                let square: i32 = n * n;
                note("early");
                next!(hold!(square))
            }
        }
    }
    let boundary = steps::stage1(3);
    assert_eq!(events(), "early");
    assert_eq!(boundary.stage2(5), 19);
    assert_eq!(events(), "late");
}

#[test]
fn a_stage_2_variable_is_in_scope_in_a_nested_next() {
    #[staged]
    fn nested(negate: bool, x: Next<i32>) -> Next<i32> {
        next!({
            let y = prev!(x) + 1;
            prev!(if negate { next!(-y) } else { next!(y) })
        })
    }
    assert_eq!(nested::stage1(true).stage2(1), -2);
    assert_eq!(nested::stage1(false).stage2(1), 2);
}

#[test]
fn one_name_may_be_bound_at_both_stages() {
    #[staged]
    fn shadow(x: i32, y: Next<i32>) -> Next<i32> {
        let x = next!(hold!(x) + prev!(y));
        let y: i32 = 100;
        next!({
            let x = prev!(x) * 2;
            let y = hold!(y) + x;
            y + x
        })
    }
    assert_eq!(shadow::stage1(1).stage2(2), 112);
}

#[test]
fn a_stage_1_binding_hides_a_next_variable_only_in_its_scope() {
    #[staged]
    fn shadow(x: Next<i32>) -> Next<i32> {
        let inner = {
            let x: i32 = 5;
            next!(hold!(x))
        };
        next!(prev!(inner) * prev!(x))
    }
    assert_eq!(shadow::stage1().stage2(3), 15);
}

#[test]
fn a_next_variable_does_not_capture_a_function_of_the_same_name() {
    fn offset() -> i32 {
        7
    }
    #[staged]
    fn shifted(x: Next<i32>) -> Next<i32> {
        let base: i32 = offset();
        let offset = next!(prev!(x) + offset());
        next!(prev!(offset) + hold!(base))
    }
    assert_eq!(shifted::stage1().stage2(1), 15);
}

#[test]
fn a_next_variable_may_be_assigned_at_stage_1() {
    #[staged]
    fn bump(twice: bool, mut x: Next<i32>) -> Next<i32> {
        x = next!(prev!(x) + 1);
        if twice {
            x = next!(prev!(x) + 1);
        }
        x
    }
    assert_eq!(bump::stage1(false).stage2(0), 1);
    assert_eq!(bump::stage1(true).stage2(0), 2);
}

#[test]
fn a_next_variable_may_be_declared_before_it_is_set() {
    #[staged]
    fn choose(negate: bool, x: Next<i32>) -> Next<i32> {
        let chosen: Next<i32>;
        if negate {
            note("negating");
            chosen = next!(-prev!(x));
        } else {
            chosen = x;
        }
        next!(prev!(chosen) * 2)
    }
    assert_eq!(choose::stage1(true).stage2(3), -6);
    assert_eq!(choose::stage1(false).stage2(3), 6);
}

#[test]
fn an_annotation_on_a_next_variable_guides_stage_2_inference() {
    #[staged]
    fn distinct(text: Next<&str>) -> Next<usize> {
        let letters: Next<std::collections::BTreeSet<char>> = next!(prev!(text).chars().collect());
        next!(prev!(letters).len())
    }
    assert_eq!(distinct::stage1().stage2("banana"), 3);
}

#[test]
fn a_held_function_can_be_called() {
    #[staged]
    fn apply(f: fn(i32) -> i32, x: Next<i32>) -> Next<i32> {
        next!(hold!(f)(prev!(x)))
    }
    assert_eq!(apply::stage1(i32::abs).stage2(-3), 3);
}

#[test]
#[deny(unused_must_use)]
fn a_discarded_hold_runs_at_stage_1_and_draws_no_warning() {
    #[staged]
    fn discard(n: u8) {
        next!(hold!(crate::events::noted("place", n): u8));
        hold!(crate::events::noted("value", Some(n)): Option<u8>);
    }
    discard::stage1(1);
    assert_eq!(events(), "place, value");
}
