//! Residual source against the same program written directly in Rust, with stage 2 and the unsplit function beside it.

use super::formula::{points, total, POINTS};
use crate::examples::eval::eval;
use crate::examples::machine::{run, Registers};
use crate::examples::{expr::Expr, program::Program};
use crate::fixed::{power, COLLATZ, EXPONENT, FORMULA, NAMES};
use crate::{Row, Table};
use std::fmt::Debug;
use std::hint::black_box;

mod written {
    use crate::examples::machine::Registers;
    use crate::examples::program::Register;

    include!(concat!(env!("OUT_DIR"), "/residual.rs"));
}

pub fn rows(table: &mut Table) {
    let points = points();
    let boundary = power::stage1(EXPONENT);
    Sides {
        direct: || total(&points, |values| direct_power(values[0])),
        residual: || total(&points, |values| written::power(values[0])),
        stage2: || total(&points, |values| boundary.stage2(values[0])),
        unsplit: || total(&points, |values| power(values[0], black_box(EXPONENT))),
    }
    .compare(table, "power", POINTS);

    let expr: Expr = FORMULA.parse().unwrap();
    let boundary = eval::stage1(&expr, &NAMES).unwrap();
    Sides {
        direct: || total(&points, direct_formula),
        residual: || total(&points, written::formula),
        stage2: || total(&points, |values| boundary.stage2(values)),
        unsplit: || total(&points, |values| eval(&expr, &NAMES, values).unwrap()),
    }
    .compare(table, "formula", POINTS);

    let program: Program = COLLATZ.parse().unwrap();
    let (boundary, registers) = (run::stage1(&program, 0), || Registers::with_input(black_box(1000)));
    Sides {
        direct: || direct_collatz(black_box(1000)),
        residual: || written::collatz(&mut registers()),
        stage2: || boundary.stage2(&mut registers()),
        unsplit: || run(&program, 0, &mut registers()),
    }
    .compare(table, "bytecode", 1);
}

/// One program, four ways.
struct Sides<D, R, S, U> {
    direct: D,
    residual: R,
    stage2: S,
    unsplit: U,
}

impl<A: PartialEq + Debug, D: Fn() -> A, R: Fn() -> A, S: Fn() -> A, U: Fn() -> A> Sides<D, R, S, U> {
    fn compare(self, table: &mut Table, name: &str, operations: usize) {
        let row = |side: &str| Row::new(format!("{name}, {side}"), "direct Rust").per(operations);
        table.time(row("residual").goal(1.05), self.residual, &self.direct);
        table.time(row("stage 2"), self.stage2, &self.direct);
        table.time(row("unsplit"), self.unsplit, &self.direct);
    }
}

/// 45 is 1 + 4 + 8 + 32.
fn direct_power(x: f64) -> f64 {
    let x2 = x * x;
    let x4 = x2 * x2;
    let x8 = x4 * x4;
    let x16 = x8 * x8;
    x * (x4 * (x8 * (x16 * x16)))
}

fn direct_formula(values: &[f64]) -> f64 {
    let &[a, b, c, x, y, z] = values else { panic!("there are six names") };
    (a * x * x + b * x + c) / (1.5 + y * y) - (x - a) * (y - b) * (z - c)
        + 0.25 * (x * y + y * z + z * x) / (a + b + c + 2.0)
        - (-z) * (3.5 - x / 7.0)
}

fn direct_collatz(last: i64) -> i64 {
    let mut steps = 0;
    for mut number in (1..=last).rev() {
        while number != 1 {
            steps += 1;
            number = if number & 1 == 0 { number >> 1 } else { number * 3 + 1 };
        }
    }
    steps
}
