//! The generated items, their signatures, and the options that add to or rename them.

use crate::events::{events, note};
use staged::{staged, Next};
use std::cmp::Ordering;

#[staged(unsplit)]
fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if exp == 0 {
        next!(1)
    } else {
        next!(prev!(base) * prev!(power(base, exp - 1)))
    }
}

#[staged(unsplit)]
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

#[test]
fn quickselect_agrees_with_sorting_at_every_rank() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in 0..40 {
        let list: Vec<i32> = (0..len).map(|_| rng.i32(-9..9)).collect();
        let mut sorted = list.clone();
        sorted.sort_unstable();
        let tree: SelectBoundary = select::stage1(list.clone());
        for k in 0..=len {
            assert_eq!(select::stage2(&tree, k), sorted.get(k).copied());
            assert_eq!(select(list.clone(), k), sorted.get(k).copied());
        }
    }
}

#[test]
fn each_stage_has_the_promised_signature() {
    let stage1: fn(u32) -> PowerBoundary = power::stage1;
    let stage2: fn(&PowerBoundary, i64) -> i64 = power::stage2;
    assert_eq!(stage2(&stage1(5), 3), 243);
}

#[test]
fn each_stage_takes_its_own_parameters_in_order() {
    #[staged]
    fn weave(a: char, w: Next<char>, b: char, x: Next<char>, c: char) -> Next<String> {
        next!(String::from_iter([hold!(a), prev!(w), hold!(b), prev!(x), hold!(c)]))
    }
    assert_eq!(weave::stage1('a', 'b', 'c').stage2('1', '2'), "a1b2c");
}

#[test]
fn the_function_name_is_an_alias_of_the_boundary() {
    let by_alias: power = PowerBoundary::stage1(2);
    assert_eq!(PowerBoundary::stage2(&by_alias, 7), 49);
}

#[test]
fn a_renaming_import_brings_both_stages() {
    use self::power as p;
    assert_eq!(p::stage2(&p::stage1(2), 5), 25);
}

#[test]
fn a_snake_case_name_becomes_camel_case() {
    #[staged]
    fn add_to_x2(n: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + hold!(n))
    }
    let boundary: AddToX2Boundary = add_to_x2::stage1(1);
    assert_eq!(boundary.stage2(2), 3);
}

#[test]
fn specialize_runs_stage_1_once() {
    #[staged]
    fn scale(factor: i32, x: Next<i32>, y: Next<i32>) -> Next<i32> {
        note("early");
        next!(hold!(factor) * (prev!(x) + prev!(y)))
    }
    let triple = scale::specialize(3);
    assert_eq!(events(), "early");
    assert_eq!([triple(1, 1), triple(2, 3)], [6, 15]);
    assert_eq!(events(), "");
}

#[test]
fn a_specialized_function_can_move_to_another_thread() {
    let cube = power::specialize(3);
    assert_eq!(std::thread::spawn(move || cube(2)).join().unwrap(), 8);
}

#[test]
fn a_function_with_no_result_has_a_unit_stage_2() {
    #[staged]
    fn push_twice(item: u8, out: Next<&mut Vec<u8>>) {
        next!(prev!(out).push(hold!(item)));
        next!(prev!(out).push(hold!(item + 1)));
    }
    let stage2: fn(&PushTwiceBoundary, &mut Vec<u8>) = push_twice::stage2;
    let mut out = Vec::new();
    stage2(&push_twice::stage1(4), &mut out);
    assert_eq!(out, [4, 5]);
}

#[test]
fn a_plain_result_comes_out_of_stage_1() {
    #[staged]
    fn emit(word: String, out: Next<&mut String>) -> usize {
        let len = word.len();
        next!(prev!(out).push_str(&hold!(word)));
        len
    }
    let (len, boundary): (usize, EmitBoundary) = emit::stage1("abc".into());
    let mut out = String::new();
    boundary.stage2(&mut out);
    assert_eq!((len, out.as_str()), (3, "abc"));
}

#[test]
fn parameters_may_be_patterns() {
    struct Span {
        start: i32,
        end: i32,
    }
    #[staged]
    fn clamp(Span { start, end }: Span, &[step]: &[i32; 1], _: u8, x: Next<i32>, _: Next<u8>) -> Next<i32> {
        next!(prev!(x).clamp(hold!(start: i32), hold!(end: i32)) + hold!(step: i32))
    }
    let boundary = clamp::stage1(Span { start: 1, end: 5 }, &[100], 0);
    assert_eq!(boundary.stage2(9, 0), 105);
}

#[test]
fn parameters_of_both_stages_may_be_mutable() {
    #[staged]
    fn bump(mut early: i32, mut late: Next<i32>) -> Next<i32> {
        early += 1;
        next!(prev!(late) *= hold!(early));
        late
    }
    assert_eq!(bump::stage1(2).stage2(5), 15);
}

#[test]
fn stage_1_may_change_a_borrowed_argument() {
    #[staged]
    fn take_ticket(counter: &mut u32, x: Next<u32>) -> Next<u32> {
        *counter += 1;
        next!(prev!(x) + hold!(*counter))
    }
    let mut counter = 0;
    let first = take_ticket::stage1(&mut counter);
    let second = take_ticket::stage1(&mut counter);
    assert_eq!((first.stage2(10), second.stage2(10), counter), (11, 12, 2));
}

#[test]
fn stage_1_of_a_const_fn_is_const() {
    #[staged]
    const fn mask(bits: u32, x: Next<u64>) -> Next<u64> {
        if bits >= 64 {
            x
        } else {
            next!(prev!(x) & hold!((1 << bits) - 1: u64))
        }
    }
    const LOW_BYTE: MaskBoundary = mask::stage1(8);
    static ALL: MaskBoundary = mask::stage1(64);
    assert_eq!((LOW_BYTE.stage2(0x1234), ALL.stage2(0x1234)), (0x34, 0x1234));
}

#[test]
fn a_const_fn_whose_boundary_needs_the_heap_still_splits() {
    #[staged]
    const fn triangle(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            x
        } else {
            triangle(n - 1, next!(prev!(x) + hold!(n)))
        }
    }
    assert_eq!(triangle::stage1(4).stage2(0), 10);
}

#[test]
fn unsplit_is_the_plain_function() {
    let plain: fn(i64, u32) -> i64 = power;
    assert_eq!(plain(3, 5), 243);
}

#[test]
fn unsplit_runs_in_source_order_and_does_not_speculate() {
    #[staged(unsplit)]
    fn steps(take: Next<bool>) {
        next!(note("a"));
        note("b");
        next!(if prev!(take) {
            prev!({
                note("c");
                next!(())
            })
        });
    }
    steps(false);
    assert_eq!(events(), "a, b");
}

#[test]
fn alias_steps_aside_for_a_module_of_the_same_name() {
    mod scale {
        pub const FACTOR: i32 = 3;
    }
    #[staged(alias = scaled)]
    fn scale(times: u32, x: Next<i32>) -> Next<i32> {
        if times == 0 {
            x
        } else {
            scale(times - 1, next!(prev!(x) * scale::FACTOR))
        }
    }
    let boundary: ScaleBoundary = scaled::stage1(2);
    assert_eq!(boundary.stage2(1), 9);
}

mod facade {
    pub use staged as inner;
}

#[test]
fn crate_names_a_re_export() {
    #[staged(crate = crate::entry_points::facade::inner)]
    fn count(n: u32) -> Next<u32> {
        if n == 0 {
            next!(0)
        } else {
            next!(1 + prev!(count(n - 1)))
        }
    }
    assert_eq!(count::stage1(3).stage2(), 3);
}
