//! Functions that look pure where they are called, and are not.

use std::cell::Cell;
use std::sync::atomic::{AtomicI64, Ordering};

pub(super) static TICKS: AtomicI64 = AtomicI64::new(0);

thread_local! {
    pub(super) static SERIAL: Cell<i64> = const { Cell::new(0) };
}

pub fn tick(by: i64) -> i64 {
    TICKS.fetch_add(by.rem_euclid(3) + 1, Ordering::Relaxed)
}

pub fn peek() -> i64 {
    TICKS.load(Ordering::Relaxed)
}

pub fn stamped(value: i64) -> i64 {
    let twice = |by: i64| tick(by) + self::tick(1);
    twice(value)
}

pub fn ticks_of(values: &[i64]) -> i64 {
    values.iter().copied().map(tick).sum()
}

pub fn serial() -> i64 {
    SERIAL.replace(SERIAL.get() + 1)
}

pub struct Meter {
    pub(super) count: Cell<i64>,
}

impl Meter {
    pub fn bump(&self) -> i64 {
        self.count.replace(self.read() + 1)
    }

    pub fn read(&self) -> i64 {
        self.count.get()
    }
}

pub fn reading(meter: &Meter) -> i64 {
    meter.read() * 2
}

pub trait Source {
    fn draw(&self, by: i64) -> i64;
}

impl Source for Meter {
    fn draw(&self, by: i64) -> i64 {
        self.bump() + by % 5
    }
}

pub fn drawn(source: &dyn Source) -> i64 {
    source.draw(1)
}
