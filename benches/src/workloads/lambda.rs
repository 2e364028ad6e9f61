//! The `lambda` example: stage 2 of its interpreter against the same interpreter in one stage.

// The benchmark uses only a part of each module.
#![allow(dead_code)]

#[path = "../../../examples/lambda/datum.rs"]
mod datum;
#[path = "../../../examples/lambda/frame.rs"]
mod frame;
#[path = "../../../examples/lambda/interpret.rs"]
mod interpret;
#[path = "../../../examples/lambda/lift.rs"]
mod lift;
#[path = "../../../examples/lambda/parse.rs"]
mod parse;
#[path = "../../../examples/lambda/syntax.rs"]
mod syntax;
#[path = "../../../examples/lambda/text.rs"]
mod text;
#[path = "../../../examples/lambda/unsplit.rs"]
mod unsplit;
#[path = "../../../examples/lambda/value.rs"]
mod value;

use crate::{Row, Table};
use datum::Datum;
use frame::Frame;
use std::hint::black_box;
use value::{Outcome, Value};

const FIBONACCI: &str = include_str!("../../../examples/lambda/programs/fibonacci.lam");
const PRIMES: &str = include_str!("../../../examples/lambda/programs/primes.lam");
const SELF: &str = include_str!("../../../examples/lambda/programs/self.lam");

pub fn rows(table: &mut Table) {
    compare(table, "fibonacci 15", FIBONACCI, "n", Datum::Int(15));
    compare(table, "primes below 200", PRIMES, "n", Datum::Int(200));
    let fibonacci = parse::program(FIBONACCI).unwrap();
    let quoted = fibonacci.given(&[("n", Datum::Int(10))]).quote();
    compare(table, "self-interpreter", SELF, "program", quoted);
}

fn compare(table: &mut Table, case: &str, text: &str, name: &str, input: Datum) {
    let term = parse::program(text).unwrap();
    let code = interpret::eval::stage1(&term, &[name].into_iter().collect()).unwrap();
    let input = Value::Const(input);
    let values = [input.clone()];
    let bindings = [(name, input)].into_iter().collect();
    let constant = |outcome: Outcome<'_>| outcome.unwrap().constant(0).unwrap().clone();
    table.time(
        Row::new(case, "unsplit"),
        || constant(black_box(&code).stage2(&Frame::Outermost(&values))),
        || constant(unsplit::eval(black_box(&term), &bindings)),
    );
}
