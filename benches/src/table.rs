//! What a workload says about its rows. A [`Meter`] does the measuring.

use crate::report::{Report, Unit};
use crate::Filter;
use std::fmt::Debug;
use std::hint::black_box;

/// One comparison of ours with theirs.
#[derive(Clone, Debug)]
pub struct Row {
    pub(crate) case: String,
    pub(crate) against: String,
    pub(crate) goal: Option<f64>,
    operations: usize,
}

impl Row {
    /// `case` says what is measured, and `against` what it is compared with.
    pub fn new(case: impl Into<String>, against: impl Into<String>) -> Self {
        Self { case: case.into(), against: against.into(), goal: None, operations: 1 }
    }

    /// The highest ratio of ours to theirs that counts as met.
    #[must_use]
    pub fn goal(self, ratio: f64) -> Self {
        let goal = Some(ratio);
        Self { goal, ..self }
    }

    /// Each side does this many operations in a call, and the table shows the time of one.
    #[must_use]
    pub fn per(self, operations: usize) -> Self {
        Self { operations, ..self }
    }

    fn title(&self) -> String {
        format!("{} against {}", self.case, self.against)
    }
}

/// The same quantity, measured on both sides.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    pub ours: f64,
    pub theirs: f64,
}

/// What a piece of code did to the heap.
#[derive(Clone, Copy, Debug)]
pub struct HeapUse {
    pub allocations: u64,
    pub bytes_kept: i64,
}

/// An instrument. It answers `None` for what it does not measure, and that row is left out.
pub trait Meter {
    /// The seconds that one call of each side takes.
    fn time(&mut self, _name: &str, _ours: &mut dyn FnMut(), _theirs: &mut dyn FnMut()) -> Option<Figures> {
        None
    }

    /// Calls `work` once if it measures the heap, and otherwise not at all.
    fn heap(&mut self, _work: &mut dyn FnMut()) -> Option<HeapUse> {
        None
    }
}

/// The part of the table that belongs to one workload.
pub struct Table<'a> {
    workload: &'a str,
    filter: &'a Filter,
    meter: &'a mut dyn Meter,
    report: &'a mut Report,
}

impl<'a> Table<'a> {
    pub(crate) fn new(workload: &'a str, filter: &'a Filter, meter: &'a mut dyn Meter, report: &'a mut Report) -> Self {
        Self { workload, filter, meter, report }
    }

    /// Compares the time of two sides, which should pass their inputs through `black_box`.
    ///
    /// # Panics
    /// If the sides give different answers.
    pub fn time<A: PartialEq + Debug>(
        &mut self,
        row: Row,
        mut ours: impl FnMut() -> A,
        mut theirs: impl FnMut() -> A,
    ) -> Option<Figures> {
        self.wanted(&row)?;
        let name = format!("{}/{}", self.workload, row.title());
        assert_eq!(ours(), theirs(), "the sides of `{name}` disagree");
        let call = self.meter.time(&name, &mut || drop(black_box(ours())), &mut || {
            drop(black_box(theirs()));
        })?;
        let figures = Figures { ours: call.ours / row.operations as f64, theirs: call.theirs / row.operations as f64 };
        self.record(&row, Unit::Seconds, figures)
    }

    /// Compares the bytes, inline and on the heap, of the structures that two sides build.
    pub fn bytes<A, B>(&mut self, row: Row, ours: impl FnMut() -> A, theirs: impl FnMut() -> B) -> Option<Figures> {
        self.wanted(&row)?;
        let figures = Figures { ours: self.size_of_result(ours)?, theirs: self.size_of_result(theirs)? };
        self.record(&row, Unit::Bytes, figures)
    }

    /// Compares how often two sides allocate.
    pub fn allocations<A>(
        &mut self,
        row: Row,
        mut ours: impl FnMut() -> A,
        mut theirs: impl FnMut() -> A,
    ) -> Option<Figures> {
        self.wanted(&row)?;
        let ours = self.meter.heap(&mut || drop(black_box(ours())))?;
        let theirs = self.meter.heap(&mut || drop(black_box(theirs())))?;
        let figures = Figures { ours: ours.allocations as f64, theirs: theirs.allocations as f64 };
        self.record(&row, Unit::Allocations, figures)
    }

    /// Compares the factors by which the sides grew from one earlier row to another.
    pub fn growth(&mut self, row: Row, small: Option<Figures>, large: Option<Figures>) {
        if let (Some(small), Some(large)) = (small, large) {
            let figures = Figures { ours: large.ours / small.ours, theirs: large.theirs / small.theirs };
            self.record(&row, Unit::Factor, figures);
        }
    }

    fn wanted(&self, row: &Row) -> Option<()> {
        let wanted = self.filter.wants_row(self.workload, &row.title());
        wanted.then_some(())
    }

    fn size_of_result<A>(&mut self, mut build: impl FnMut() -> A) -> Option<f64> {
        let mut kept = None;
        let heap = self.meter.heap(&mut || kept = Some(black_box(build())))?;
        Some(size_of::<A>() as f64 + heap.bytes_kept as f64)
    }

    fn record(&mut self, row: &Row, unit: Unit, figures: Figures) -> Option<Figures> {
        self.report.print(self.workload, row, unit, figures);
        Some(figures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Idle;
    impl Meter for Idle {}

    #[test]
    #[should_panic(expected = "the sides of `sum/small against a loop` disagree")]
    fn sides_that_disagree_stop_the_run() {
        let (filter, mut report) = (Filter::default(), Report::default());
        Table::new("sum", &filter, &mut Idle, &mut report).time(Row::new("small", "a loop"), || 1, || 2);
    }
}
