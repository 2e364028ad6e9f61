//! A bound that needs a parameter to be well formed stays so in the stage that lacks the parameter.

use staged::{staged, Next};

#[test]
fn a_bound_on_a_late_reference() {
    #[staged]
    fn is_longer<'l, L>(than: usize, list: Next<&'l L>) -> Next<bool>
    where
        &'l L: IntoIterator,
    {
        next!(prev!(list).into_iter().count() > hold!(than))
    }
    assert!(is_longer::stage1(1).stage2(&[1, 2]));
    assert!(!is_longer::specialize(2)(&[1, 2]));
}

#[test]
fn a_bound_on_an_early_reference_that_is_held_or_not() {
    struct Table;
    #[staged]
    impl Table {
        fn plus_length<'l, L>(&self, list: &'l L, x: Next<usize>) -> Next<usize>
        where
            &'l L: IntoIterator,
        {
            next!(prev!(x) + hold!(list.into_iter().count(): usize))
        }

        fn skipping<'l, L>(&self, list: &'l L, x: Next<usize>) -> Next<usize>
        where
            &'l L: IntoIterator,
        {
            next!(hold!(list).into_iter().skip(prev!(x)).count())
        }
    }
    assert_eq!((Table.plus_length_stage1(&[0; 3]).stage2(1), Table.skipping_stage1(&[0; 3]).stage2(1)), (4, 2));
}

#[test]
fn a_bound_on_a_type_that_borrows() {
    struct Lent<'a, T>(&'a T);
    impl From<Lent<'_, u8>> for u32 {
        fn from(lent: Lent<'_, u8>) -> u32 {
            u32::from(*lent.0)
        }
    }
    #[staged]
    fn plus<'a, T>(n: u32, lent: Next<Lent<'a, T>>) -> Next<u32>
    where
        Lent<'a, T>: Into<u32>,
    {
        next!(prev!(lent).into() + hold!(n))
    }
    assert_eq!(plus::stage1(1).stage2(Lent(&2_u8)), 3);
}
