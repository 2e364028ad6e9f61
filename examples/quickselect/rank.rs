//! Quickselect, with the list early and the rank late.

use staged::{staged, Next};
use std::cmp::Ordering;

/// The k-th smallest element. Split, stage 1 builds a search tree and stage 2 walks it.
///
/// The first element is the pivot, so shuffle a list that may be sorted.
#[cfg_attr(feature = "explain", staged(explain, unsplit))]
#[cfg_attr(not(feature = "explain"), staged(unsplit))]
pub fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
    match list.split_first() {
        None => next!(None),
        Some((&pivot, rest)) => {
            let (left, right): (Vec<i32>, Vec<i32>) = partition(rest, pivot);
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

/// The numbers below `pivot` and those above it. Ties go to each side in turn: all on one side, a
/// list of equal numbers would make a tree as deep as the list is long.
pub fn partition(numbers: &[i32], pivot: i32) -> (Vec<i32>, Vec<i32>) {
    let mut tie_goes_left = false;
    numbers.iter().partition(|&&x| {
        tie_goes_left ^= x == pivot;
        x < pivot || (x == pivot && tie_goes_left)
    })
}
