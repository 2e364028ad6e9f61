//! Times two sides in turns, so that a busy spell of the machine falls on both.

use crate::{Figures, Meter};
use std::time::{Duration, Instant};

/// Long enough to dwarf the clock's own cost, and short enough to fit between interruptions.
const SAMPLE: Duration = Duration::from_micros(300);
const TIME_PER_ROW: Duration = Duration::from_secs(2);
const MIN_ROUNDS: usize = 7;

/// Reports each side's best sample: noise only ever adds time.
#[derive(Debug)]
pub struct Stopwatch;

impl Meter for Stopwatch {
    fn time(&mut self, _name: &str, ours: &mut dyn FnMut(), theirs: &mut dyn FnMut()) -> Option<Figures> {
        let (mut ours, mut theirs) = (Side::new(ours), Side::new(theirs));
        let start = Instant::now();
        let mut rounds = 0;
        while rounds < MIN_ROUNDS || start.elapsed() < TIME_PER_ROW {
            ours.take_turn();
            theirs.take_turn();
            rounds += 1;
        }
        Some(Figures { ours: ours.best, theirs: theirs.best })
    }
}

struct Side<'a> {
    work: &'a mut dyn FnMut(),
    calls: u32,
    best: f64,
}

impl<'a> Side<'a> {
    fn new(work: &'a mut dyn FnMut()) -> Self {
        let mut side = Self { work, calls: 1, best: f64::INFINITY };
        while side.sample() < SAMPLE {
            side.calls *= 2;
        }
        side
    }

    /// Two samples, since the first finds the caches full of the other side's data.
    fn take_turn(&mut self) {
        let fastest = self.sample().min(self.sample());
        self.best = self.best.min(fastest.as_secs_f64() / f64::from(self.calls));
    }

    fn sample(&mut self) -> Duration {
        let start = Instant::now();
        for _ in 0..self.calls {
            (self.work)();
        }
        start.elapsed()
    }
}
