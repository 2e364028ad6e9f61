//! The formula interpreter against two crates and a hand-written tree.

use crate::baselines::boxed_formula::Formula;
use crate::examples::{eval::eval, expr::Expr};
use crate::fixed::{FORMULA, NAMES};
use crate::{Row, Table};
use exmex::Express;
use fasteval::{Compiler, Evaler};
use std::hint::black_box;

pub const POINTS: usize = 256;

pub fn rows(table: &mut Table) {
    let expr: Expr = FORMULA.parse().unwrap();
    let points = points();
    let build_ours = || eval::stage1(&expr, &NAMES).unwrap();
    let build_tree = || Formula::new(&expr, &NAMES).unwrap();
    let (ours, tree) = (build_ours(), build_tree());
    let run_ours = || total(&points, |values| ours.stage2(values));
    let run_tree = || total(&points, |values| tree.eval(values));
    let row = |against: &str| Row::new("60 nodes", against).per(POINTS);

    let mut slab = fasteval::Slab::new();
    let parsed = fasteval::Parser::new().parse(FORMULA, &mut slab.ps).unwrap();
    let compiled = parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs);
    table.time(row("`fasteval`, compiled").goal(0.6), run_ours, || {
        total(&points, |values| {
            // Its fastest namespace short of raw pointers.
            let mut look_up = |name: &str, _: Vec<f64>| match *name.as_bytes() {
                [letter @ b'a'..=b'c'] => Some(values[usize::from(letter - b'a')]),
                [letter @ b'x'..=b'z'] => Some(values[usize::from(letter - b'x') + 3]),
                _ => None,
            };
            compiled.eval(&slab, &mut look_up).unwrap()
        })
    });

    let flat = exmex::parse::<f64>(FORMULA).unwrap();
    table.time(row("`exmex`").goal(0.8), run_ours, || total(&points, |values| flat.eval(values).unwrap()));

    table.time(row("boxed tree").goal(1.0), run_ours, run_tree);
    table.bytes(Row::new("bytes", "boxed tree").goal(1.1), build_ours, build_tree);
    let row = Row::new("stage 2 allocations", "boxed tree").goal(1.0);
    table.allocations(row, run_ours, run_tree);
}

pub fn points() -> Vec<Vec<f64>> {
    let mut rng = fastrand::Rng::with_seed(2);
    (0..POINTS).map(|_| NAMES.map(|_| rng.f64()).to_vec()).collect()
}

/// A sum that may differ in its last digits, since the crates reorder arithmetic.
#[derive(Debug)]
pub struct Total(f64);

impl PartialEq for Total {
    fn eq(&self, other: &Self) -> bool {
        (self.0 - other.0).abs() <= 1e-12 * self.0.abs()
    }
}

pub fn total(points: &[Vec<f64>], formula: impl Fn(&[f64]) -> f64) -> Total {
    Total(black_box(points).iter().map(|values| formula(values)).sum())
}
