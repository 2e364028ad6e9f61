//! Quickselect against a hand-written tree, and against its unsplit self.

use crate::baselines::boxed_tree::Tree;
use crate::examples::select::select;
use crate::{Row, Table};
use std::hint::black_box;

const AGAINST: &str = "boxed tree";

/// Too many for the branch predictor to learn by heart.
pub const QUERIES: usize = 1 << 16;

pub fn rows(table: &mut Table) {
    let mut smaller = [None; 3];
    for (size, count) in [("10³", 1_000), ("10⁴", 10_000), ("10⁵", 100_000), ("10⁶", 1_000_000)] {
        let (list, ranks) = input(count);
        let build_ours = || select::stage1(list.clone());
        let build_theirs = || Tree::new(list.clone());
        let (ours, theirs) = (build_ours(), build_theirs());
        let ask_ours = || sum_of_answers(&ranks, |k| ours.stage2(k));
        let ask_theirs = || sum_of_answers(&ranks, |k| theirs.select(k));

        let row = |what: &str| Row::new(format!("{what}, {size}"), AGAINST);
        let goal = if count < 100_000 { 1.0 } else { 0.8 };
        let figures = [
            table.time(row("stage 2").per(QUERIES).goal(goal), ask_ours, ask_theirs),
            table.time(row("stage 1 and drop").goal(1.0), || build_ours().stage2(0), || build_theirs().select(0)),
            table.bytes(row("bytes").goal(1.1), build_ours, build_theirs),
        ];
        if count == 100_000 {
            against_unsplit(table, &list, &ranks, |k| ours.stage2(k));
        }
        if count == 1_000_000 {
            table.allocations(row("stage 2 allocations").goal(1.0), ask_ours, ask_theirs);
            for (i, what) in ["stage 2", "stage 1", "bytes"].into_iter().enumerate() {
                let row = Row::new(format!("growth of {what}, 10⁵ to 10⁶"), AGAINST);
                table.growth(row.goal(1.0), smaller[i], figures[i]);
            }
        }
        smaller = figures;
    }
}

/// Each call asks for another rank, so that stage 2 does not find its path in the cache.
fn against_unsplit(table: &mut Table, list: &[i32], ranks: &[usize], ours: impl Fn(usize) -> Option<i32>) {
    let ranks = || ranks.iter().copied().cycle();
    let (mut our_ranks, mut their_ranks) = (ranks(), ranks());
    table.time(
        Row::new("stage 2, 10⁵", "unsplit").goal(0.001),
        || ours(our_ranks.next()?),
        || select(list.to_vec(), their_ranks.next()?),
    );
}

/// Random numbers, and random ranks among them.
pub fn input(count: usize) -> (Vec<i32>, Vec<usize>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let list = (0..count).map(|_| rng.i32(..)).collect();
    (list, (0..QUERIES).map(|_| rng.usize(..count)).collect())
}

pub fn sum_of_answers(ranks: &[usize], select: impl Fn(usize) -> Option<i32>) -> Option<i64> {
    black_box(ranks).iter().map(|&k| select(k).map(i64::from)).sum()
}
