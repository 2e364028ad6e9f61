//! The inputs, and the records that the judge reads.

use std::cell::Cell;
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::Ordering;

use support::{record, take_work, EARLY_INPUTS};

use super::effects::{peek, Meter, SERIAL, TICKS};
use super::types::{Config, Op, Row, Rule, Rules, Table, Tree};

pub struct Early {
    pub set: usize,
    pub n: i64,
    pub small: u8,
    pub opt: Option<i64>,
    pub text: String,
    pub name: String,
    pub list: Vec<i64>,
    pub long: Vec<i64>,
    pub links: Vec<usize>,
    pub code: Vec<Op>,
    pub table: Table,
    pub rules: Rules,
    pub tree: Tree,
    pub config: Config,
    pub meter: Meter,
}

pub struct Late {
    pub x: i64,
    pub xs: &'static [i64],
    pub row: Row,
    pub log: Vec<i64>,
}

impl Early {
    pub fn new(set: usize) -> Early {
        let list = |set: usize| [&[2, 0, 5][..], &[], &[1], &[0, 3, -1, 4], &[7, 7], &[4, 1, 2]][set % 6].to_vec();
        let rules = [
            ("a", Rule::Alias("b".into())),
            ("b", Rule::Either("a".into(), "c".into())),
            ("c", Rule::Value(4)),
            ("d", Rule::Either("d".into(), "missing".into())),
        ];
        Early {
            set,
            n: [3, 0, -2, 1, 70, 2][set],
            small: [3, 0, 255, 200, 9, 128][set],
            opt: [Some(2), None, Some(0), None, Some(-3), Some(5)][set],
            text: ["abc", "", "é1", "12", "a,b,", "7"][set].into(),
            name: ["a", "missing", "c", "b", "d", "a"][set].into(),
            list: list(set),
            long: (1..=[40, 0, 3, 30, 5, 1][set]).collect(),
            links: [&[1, 2, 0][..], &[], &[0], &[1, 5], &[2, 0, 3, 2], &[1, 1]][set].to_vec(),
            code: code(set),
            table: [("a".into(), 3), ("b".into(), 0), ("c".into(), -1)].into(),
            rules: rules.map(|(name, rule)| (name.into(), rule)).into(),
            tree: tree(set, [3, 0, 1, 2, 4, 2][set]),
            config: Config {
                scale: [2, 0, -1, 0, 5, 1][set],
                width: [1, 64, 0, 8, 255, 3][set],
                limit: [Some(3), None, None, Some(0), Some(1), Some(9)][set],
                steps: list(set + 3),
            },
            meter: Meter { count: Cell::new(0) },
        }
    }
}

fn code(set: usize) -> Vec<Op> {
    match set % 3 {
        0 => vec![Op::Add(-1), Op::JumpIfAbove(0, 0), Op::Add(4)],
        1 => vec![Op::JumpIfAbove(1, 2), Op::Divide(0), Op::Add(-2), Op::JumpIfAbove(2, 0), Op::Halt, Op::Divide(0)],
        _ => vec![Op::Divide(2), Op::JumpIfAbove(1, 9), Op::JumpIfAbove(-9, 2)],
    }
}

fn tree(seed: usize, depth: usize) -> Tree {
    let below = |step: usize| tree(seed * 2 + step, depth - 1);
    match (depth, seed % 3) {
        (0, 0) => Tree::Input(seed % 2),
        (0, _) => Tree::Leaf(seed as i64 % 4 - 1),
        (_, 0) => Tree::Choose { above: seed as i64 % 4, yes: below(1).into(), no: below(2).into() },
        (_, 1) => Tree::Add(below(1).into(), below(3).into()),
        _ => Tree::All(vec![below(0), below(1), below(2)]),
    }
}

/// Calls `test` on two sets of early arguments. The panic hook records a panic of stage 1.
pub fn with_inputs(early: usize, test: &dyn Fn(&Early)) {
    for set in [early, early + EARLY_INPUTS] {
        record("input", &set);
        let _ = catch_unwind(AssertUnwindSafe(|| test(&Early::new(set))));
    }
}

/// Records `run` on each late input. All state changes before each, so a value read at stage 1 is stale.
pub fn record_runs(early: &Early, run: &dyn Fn(&mut Late) -> String) {
    for (x, xs) in [(0, &[][..]), (2, &[1, 3]), (-1, &[0]), (5, &[2, 0, 5, 1]), (1, &[4, -2]), (3, &[1, 1, 1])] {
        TICKS.store(x + 10, Ordering::Relaxed);
        SERIAL.set(x + 20);
        early.meter.count.set(x + 30);
        let mut late = Late { x, xs, row: Row { bias: x % 3 }, log: Vec::new() };
        take_work();
        match catch_unwind(AssertUnwindSafe(|| run(&mut late))) {
            Ok(result) => {
                let (log, state) = (late.log, [peek(), SERIAL.get(), early.meter.read()]);
                record("returned", &format_args!("{} x = {x}: {result}, log {log:?}, state {state:?}", take_work()));
            }
            Err(_) => record("unwound", &format_args!("x = {x}")),
        }
    }
}
