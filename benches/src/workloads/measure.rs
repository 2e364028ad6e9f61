//! The `measure` example: stage 2 of its sampler against the unsplit sampler. The unsplit one runs
//! both the original program and the simplified one, which tells the two gains apart.

// The benchmark uses only a part of each module.
#![allow(dead_code, unused_imports)]

#[path = "../../../examples/measure/heap.rs"]
mod heap;
#[path = "../../../examples/measure/parse.rs"]
mod parse;
#[path = "../../../examples/measure/particle.rs"]
mod particle;
#[path = "../../../examples/measure/sample.rs"]
mod sample;
#[path = "../../../examples/measure/simplify.rs"]
mod simplify;
#[path = "../../../examples/measure/syntax.rs"]
mod syntax;
#[path = "../../../examples/measure/value.rs"]
mod value;

use crate::{Row, Table};
use particle::Particle;
use std::hint::black_box;
use value::Value;

const SAMPLES: u32 = 1000;

const GAUSSIAN: &str = include_str!("../../../examples/measure/programs/gaussian.msr");
const DISC: &str = include_str!("../../../examples/measure/programs/disc.msr");
const POSTERIOR: &str = include_str!("../../../examples/measure/programs/posterior.msr");

pub fn rows(table: &mut Table) {
    compare(table, "gaussian", GAUSSIAN, &[]);
    compare(table, "disc", DISC, &[]);
    compare(table, "posterior", POSTERIOR, &[("reading", 1.0)]);
}

fn compare(table: &mut Table, case: &str, text: &str, inputs: &[(&str, f64)]) {
    let program = parse::program(text).unwrap();
    let simplified = simplify::simplify(&program).unwrap();
    let mut scope: Vec<_> = inputs.iter().map(|&(name, _)| name.into()).collect();
    let boundary = sample::sampler::stage1(&program, &scope);
    for (against, term) in [("unsplit", &program), ("unsplit, simplified", &simplified)] {
        table.time(
            Row::new(case, against).per(SAMPLES as usize),
            || total_weight(inputs, |p| black_box(&boundary).stage2(p)),
            || total_weight(inputs, |p| sample::draw(black_box(term), &mut scope, p)),
        );
    }
}

/// Rounded, since simplifying reorders the factors of a weight.
fn total_weight(inputs: &[(&str, f64)], mut sampler: impl FnMut(&mut Particle) -> Option<Value>) -> f32 {
    let values = inputs.iter().map(|&(_, x)| Value::Real(x));
    let mut particle = Particle::new(0, values.collect());
    let weights = (0..SAMPLES).filter_map(|index| {
        particle.start(index, SAMPLES);
        black_box(sampler(&mut particle)).and_then(|_| particle.weight().ok())
    });
    weights.sum::<f64>() as f32
}
