//! The dot product against a hand-written list of pairs.

use crate::examples::dot::dot;
use crate::{Row, Table};
use std::hint::black_box;

const AGAINST: &str = "list of pairs";

pub fn rows(table: &mut Table) {
    let [small, large] = [("10⁴", 10_000), ("10⁵", 100_000)].map(|(size, len)| {
        let (weights, xs) = input(len);
        let (ours, theirs) = (dot::stage1(&weights), pairs(&weights));
        let run_ours = || ours.stage2(black_box(&xs));
        let run_theirs = || dot_pairs(&theirs, black_box(&xs));
        let row = |what: &str| Row::new(format!("{what}, 2% of {size}"), AGAINST);
        table.allocations(row("stage 2 allocations").goal(1.0), run_ours, run_theirs);
        [
            table.time(row("stage 2").goal(1.05), run_ours, run_theirs),
            table.bytes(row("bytes").goal(1.1), || dot::stage1(&weights), || pairs(&weights)),
        ]
    });
    for (i, what) in ["stage 2", "bytes"].into_iter().enumerate() {
        let row = Row::new(format!("growth of {what}, 10⁴ to 10⁵"), AGAINST);
        table.growth(row.goal(1.0), small[i], large[i]);
    }
}

/// Weights of which one in fifty is nonzero, and a vector to multiply them by.
pub fn input(len: usize) -> (Vec<f64>, Vec<f64>) {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut weights = vec![0.0; len];
    weights[..len / 50].fill_with(|| 1.0 + rng.f64());
    rng.shuffle(&mut weights);
    (weights, (0..len).map(|_| rng.f64()).collect())
}

fn pairs(weights: &[f64]) -> Box<[(usize, f64)]> {
    let all = weights.iter().copied().enumerate();
    all.filter(|&(_, weight)| weight != 0.0).collect()
}

fn dot_pairs(pairs: &[(usize, f64)], xs: &[f64]) -> f64 {
    pairs.iter().map(|&(i, weight)| weight * xs[i]).sum()
}
