//! A boolean rule over rows, against the same rule compiled to closures.

use crate::baselines::boxed_closures;
use crate::rule::{random_rows, Rule, COLUMNS};
use crate::{Row, Table};
use staged::{staged, Next};
use std::hint::black_box;

const AGAINST: &str = "boxed closures";
const NODES: usize = 201;
/// The cost depends on a rule's shape, so the row covers several.
const RULES: usize = 4;
const ROWS: usize = 4096;

#[staged]
fn accepts(rule: &Rule, row: Next<&[i64]>) -> Next<bool> {
    match *rule {
        Rule::Less(column, bound) => next!(prev!(row)[hold!(column: usize)] < hold!(bound: i64)),
        Rule::Greater(column, bound) => next!(prev!(row)[hold!(column: usize)] > hold!(bound: i64)),
        Rule::Equal(column, value) => next!(prev!(row)[hold!(column: usize)] == hold!(value: i64)),
        Rule::Not(ref a) => next!(!prev!(accepts(a, row))),
        Rule::And(ref a, ref b) => next!(prev!(accepts(a, row)) && prev!(accepts(b, row))),
        Rule::Or(ref a, ref b) => next!(prev!(accepts(a, row)) || prev!(accepts(b, row))),
    }
}

pub fn rows(table: &mut Table) {
    let mut rng = fastrand::Rng::with_seed(3);
    let rules: [Rule; RULES] = std::array::from_fn(|_| Rule::random(NODES, &mut rng));
    let rows = random_rows(ROWS, &mut rng);
    let build_ours = || rules.each_ref().map(accepts::stage1);
    let build_theirs = || rules.each_ref().map(boxed_closures::compile);
    let (ours, theirs) = (build_ours(), build_theirs());
    let run_ours = || ours.each_ref().map(|rule| count(&rows, |row| rule.stage2(row)));
    let run_theirs = || theirs.each_ref().map(|rule| count(&rows, rule));

    let row = Row::new(format!("{NODES} nodes"), AGAINST).per(RULES * ROWS);
    table.time(row.goal(1.0), run_ours, run_theirs);
    table.bytes(Row::new("bytes", AGAINST).goal(1.1), build_ours, build_theirs);
    table.allocations(Row::new("stage 2 allocations", AGAINST).goal(1.0), run_ours, run_theirs);
}

fn count(rows: &[[i64; COLUMNS]], accepts: impl Fn(&[i64]) -> bool) -> usize {
    black_box(rows).iter().filter(|row| accepts(&row[..])).count()
}
