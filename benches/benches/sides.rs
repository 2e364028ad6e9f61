//! Each timed side as a Criterion benchmark, for confidence intervals, for comparing one commit
//! with another (`--save-baseline`) and for profiling (`--profile-time`).

use criterion::Criterion;
use staged_benches::{Figures, Filter, Meter};

struct Sides(Criterion);

impl Meter for Sides {
    fn time(&mut self, name: &str, ours: &mut dyn FnMut(), theirs: &mut dyn FnMut()) -> Option<Figures> {
        let mut group = self.0.benchmark_group(name);
        group.bench_function("ours", |bencher| bencher.iter(&mut *ours));
        group.bench_function("theirs", |bencher| bencher.iter(&mut *theirs));
        group.finish();
        None
    }
}

fn main() {
    // Criterion reads the command line, and does the filtering.
    let mut sides = Sides(Criterion::default().configure_from_args());
    staged_benches::run(&mut sides, &Filter::default());
    sides.0.final_summary();
}
