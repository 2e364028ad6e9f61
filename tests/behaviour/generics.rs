//! Type and const parameters, bounds and `impl Trait`.

use staged::{staged, Next};
use std::fmt::Display;
use std::ops::{Add, Mul};

#[staged(unsplit)]
fn at_least<T: PartialOrd + Clone>(floor: T, x: Next<T>) -> Next<T> {
    next!(if prev!(x) < hold!(floor) { hold!(floor).clone() } else { prev!(x) })
}

#[test]
fn a_type_parameter_is_a_parameter_of_the_boundary() {
    let numbers: AtLeastBoundary<i32> = at_least::stage1(3);
    let words = at_least::<String>::stage1("m".to_owned());
    assert_eq!(numbers.stage2(1), 3);
    assert_eq!(words.stage2("z".to_owned()), "z");
    assert_eq!(at_least::specialize(0.5)(0.25), 0.5);
}

#[test]
fn a_where_clause_reaches_both_stages_of_a_recursive_function() {
    #[staged]
    fn horner<T>(coefficients: &[T], x: Next<T>) -> Next<T>
    where
        T: Copy + Default + Add<Output = T> + Mul<Output = T>,
    {
        match coefficients {
            [] => next!(T::default()),
            [first, rest @ ..] => next!(hold!(*first: T) + prev!(x) * prev!(horner(rest, x))),
        }
    }
    assert_eq!(horner::stage1(&[1, 2, 3]).stage2(10), 321);
    assert_eq!(horner::stage1(&[0.5, 2.0]).stage2(2.0), 4.5);
}

#[test]
fn parameters_that_only_one_stage_uses_stay_in_declaration_order() {
    #[staged]
    fn label<Late: Display, const WIDTH: usize, Early: Display>(name: Early, x: Next<Late>) -> Next<String> {
        next!(format!("{}{:>2$}", hold!(name.to_string(): String), prev!(x), WIDTH))
    }
    let boundary: LabelBoundary<u8, 3, char> = label::stage1('n');
    assert_eq!(boundary.stage2(7), "n  7");
}

#[test]
fn a_const_parameter_may_size_a_held_array() {
    #[staged]
    fn lookup<const N: usize>(table: [u8; N], i: Next<usize>) -> Next<u8> {
        next!(hold!(table)[prev!(i) % N])
    }
    assert_eq!(lookup::stage1([1, 2, 3]).stage2(4), 2);
    assert_eq!(size_of::<LookupBoundary<3>>(), 3);
}

#[test]
fn a_type_parameter_may_be_unsized() {
    #[staged]
    fn show<T: Display + ?Sized>(prefix: char, x: Next<&T>) -> Next<String> {
        next!(format!("{}{}", hold!(prefix), prev!(x)))
    }
    assert_eq!(show::<str>::stage1('#').stage2("a"), "#a");
}

#[test]
fn an_associated_type_may_be_held() {
    #[staged]
    fn any_equal<I>(items: I, x: Next<I::Item>) -> Next<bool>
    where
        I: IntoIterator,
        I::Item: PartialEq,
    {
        for item in items {
            next!(if prev!(x) == hold!(item: I::Item) {
                return true;
            });
        }
        next!(false)
    }
    let boundary = any_equal::stage1(1..4);
    assert_eq!([3, 4].map(|x| boundary.clone().stage2(x)), [true, false]);
}

#[test]
fn impl_trait_belongs_to_the_stage_that_uses_it() {
    #[staged]
    fn join(parts: impl Iterator<Item = u8>, separator: Next<impl Display>) -> Next<String> {
        let mut out = next!(String::new());
        for part in parts {
            next!(prev!(out) += &format!("{}{}", hold!(part: u8), prev!(separator)));
        }
        out
    }
    let boundary: JoinBoundary = join::stage1(1..3);
    assert_eq!(boundary.stage2(','), "1,2,");
    assert_eq!(boundary.stage2(0), "1020");
}

#[test]
fn stage_2_may_return_impl_trait() {
    #[staged]
    fn multiples(step: u32, count: Next<u32>) -> Next<impl Iterator<Item = u32>> {
        next!({
            let step = hold!(step);
            (0..prev!(count)).map(move |i| i * step)
        })
    }
    let outlives_its_boundary = multiples::stage1(3).stage2(3);
    assert_eq!(outlives_its_boundary.collect::<Vec<_>>(), [0, 3, 6]);
}

#[test]
fn a_ground_closure_parameter_runs_at_stage_1_or_is_held() {
    #[staged]
    fn compose<G: Fn(i32) -> i32>(early: impl FnOnce() -> i32, late: G, x: Next<i32>) -> Next<i32> {
        next!(hold!(late)(prev!(x) + hold!(early(): i32)))
    }
    assert_eq!(compose::stage1(|| 1, |x| x * 10).stage2(2), 30);
}

#[test]
fn a_closure_may_arrive_at_stage_2() {
    #[staged]
    fn feed(items: &[i32], mut sink: Next<impl FnMut(i32)>) {
        for &item in items {
            next!(prev!(sink)(hold!(item)));
        }
    }
    let mut seen = Vec::new();
    feed::stage1(&[1, 2]).stage2(|item| seen.push(item));
    assert_eq!(seen, [1, 2]);
}

#[test]
fn a_generic_callee_is_called_with_its_arguments_spelled() {
    #[staged(unsplit)]
    fn at_least_both<T: PartialOrd + Clone>(a: T, b: T, x: Next<T>, n: Next<u8>) -> Next<(T, u8)> {
        let x = at_least::<T>(a, at_least::<T>(b, x));
        next!((prev!(x), prev!(at_least::<u8>(1, n))))
    }
    assert_eq!(at_least_both::stage1('c', 'f').stage2('a', 0), ('f', 1));
    assert_eq!(at_least_both('c', 'f', 'a', 0), ('f', 1));
}

#[test]
fn a_bound_that_a_held_type_needs_reaches_the_boundary() {
    struct Sorted<T: Ord>(Vec<T>);
    #[staged]
    fn has<T: Ord>(sorted: Sorted<T>, x: Next<&T>) -> Next<bool> {
        next!(hold!(sorted).0.binary_search(prev!(x)).is_ok())
    }
    assert!(has::stage1(Sorted(vec![1, 2])).stage2(&2));
}

#[test]
fn a_higher_ranked_bound_survives() {
    #[staged]
    fn clean<F>(trim: F, text: Next<&str>) -> Next<&str>
    where
        F: for<'t> Fn(&'t str) -> &'t str,
    {
        next!(hold!(trim)(prev!(text)))
    }
    assert_eq!(clean::stage1(str::trim).stage2(" a "), "a");
}
