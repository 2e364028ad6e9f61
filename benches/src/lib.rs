//! Stage 2 against hand-written code.
//!
//! `cargo bench -p staged-benches` prints every row. Arguments after `--` choose among them:
//! `quickselect` is one workload, and `quickselect/boxed` those of its rows that contain `boxed`.
//!
//! To add a workload, write `pub fn rows(table: &mut Table)` in a file under `workloads/` and list
//! it in `workloads/mod.rs`.

mod baselines;
#[path = "../../examples/common/mod.rs"]
mod common;
mod examples;
mod filter;
mod fixed;
pub mod report;
mod rule;
pub mod stopwatch;
mod table;
mod texts;
mod workloads;

pub use filter::Filter;
pub use table::{Figures, HeapUse, Meter, Row, Table};

/// Offers `meter` every row that the command line asks for, and prints what it measures.
pub fn run(meter: &mut dyn Meter, filter: &Filter) {
    let mut report = report::Report::default();
    for &(workload, rows) in workloads::ALL {
        if filter.wants_workload(workload) {
            rows(&mut Table::new(workload, filter, meter, &mut report));
        }
    }
    report.finish();
}
