//! A call that can give another answer each time runs at stage 2, and so does a macro.

use crate::{counted, work};
use staged::staged;
use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};

static SERIAL: AtomicU32 = AtomicU32::new(0);

fn next_serial() -> u32 {
    SERIAL.fetch_add(1, Ordering::Relaxed)
}

fn stamped(n: u32) -> u32 {
    n + next_serial()
}

#[staged(late(x))]
fn stamp(n: u32, x: u32) -> u32 {
    stamped(work(n)) + x
}

#[test]
fn a_call_that_reaches_a_changing_static_runs_each_time() {
    let boundary = stamp::stage1(100);
    assert_eq!(counted(|| [boundary.stage2(0), boundary.stage2(0)]), ([100, 101], 0));
}

struct Meter {
    unit: String,
    reading: Cell<u32>,
}

#[staged(late(x))]
fn read(meter: &Meter, source: &dyn Fn(usize) -> u32, x: u32) -> String {
    let width = work(meter.unit.len());
    format!("{:?} {}", meter.reading, meter.reading.get() + source(width) + x)
}

#[test]
fn a_cell_and_a_closure_parameter_are_used_at_stage_2_and_the_rest_stays_early() {
    let meter = Meter { unit: "kWh".into(), reading: Cell::new(1) };
    let source = |width: usize| meter.reading.get() * width as u32;
    let boundary = read::stage1(&meter, &source);
    meter.reading.set(2);
    assert_eq!(counted(|| boundary.stage2(1)), ("Cell { value: 2 } 9".to_owned(), 0));
}

macro_rules! when {
    ($test:expr, $value:expr) => {
        if $test {
            format!("{} = {}", stringify!($value), $value)
        } else {
            String::new()
        }
    };
}

#[staged(late(x))]
fn shown(n: u32, x: u32) -> String {
    when!(n > 0, 6_u32.div_ceil(n) + x) + &n.to_string()
}

#[test]
fn a_macro_gets_its_arguments_as_they_are_written() {
    assert_agrees!(shown, [(0), (2)], [(1)]);
}
