//! A recursive stage 1 takes little more stack than the plain function.

use staged::{staged, Next};
use std::cell::Cell;

enum Shape {
    Leaf,
    Named(String, Box<Shape>),
    Turned(Box<Shape>),
    Pair(Box<Shape>, Box<Shape>),
    Scaled(f64, Box<Shape>),
}

/// Notes the distance from the previous call's place on the stack.
#[derive(Default)]
struct Gauge {
    last: Cell<usize>,
    step: Cell<usize>,
}

impl Gauge {
    #[inline(never)]
    fn mark(&self) {
        let local = 0_u8;
        let here = std::ptr::from_ref(std::hint::black_box(&local)).addr();
        self.step.set(self.last.replace(here).abs_diff(here));
    }
}

#[staged(unsplit)]
fn area(shape: &Shape, gauge: &Gauge, x: Next<f64>) -> Next<f64> {
    gauge.mark();
    match shape {
        Shape::Leaf => x,
        Shape::Named(name, inner) => next!(prev!(area(inner, gauge, x)) + hold!(name.clone(): String).len() as f64),
        Shape::Turned(inner) => next!(prev!(area(inner, gauge, x)).abs()),
        Shape::Pair(left, right) => next!(prev!(area(left, gauge, x)) + prev!(area(right, gauge, x))),
        Shape::Scaled(by, inner) => next!(prev!(area(inner, gauge, x)) * hold!(*by: f64)),
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "the optimiser lays frames out as it likes")]
fn a_debug_frame_has_no_temporary_for_each_kind_of_node() {
    let inner = Shape::Scaled(2.0, Shape::Turned(Shape::Leaf.into()).into());
    let shape = Shape::Pair(Shape::Leaf.into(), Shape::Named("a".into(), inner.into()).into());
    let (plain, split) = (Gauge::default(), Gauge::default());
    assert_eq!(area::stage1(&shape, &split).stage2(1.0), area(&shape, &plain, 1.0));
    assert!(split.step.get() < 2 * plain.step.get(), "{:?} against {:?}", split.step, plain.step);
}
