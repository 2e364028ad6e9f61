//! The rows of the table, one file a workload.

mod bytecode;
mod formula;
mod infer;
mod lambda;
mod logic;
mod matcher;
mod measure;
mod quickselect;
mod residual;
mod row_filter;
mod sparse;
mod template;

use crate::Table;

/// A name to filter by, and the function that adds its rows.
type Workload = (&'static str, fn(&mut Table));

/// Every workload, in the order of the table.
pub const ALL: &[Workload] = &[
    ("quickselect", quickselect::rows),
    ("formula", formula::rows),
    ("row_filter", row_filter::rows),
    ("sparse", sparse::rows),
    ("template", template::rows),
    ("matcher", matcher::rows),
    ("bytecode", bytecode::rows),
    ("infer", infer::rows),
    ("residual", residual::rows),
    ("lambda", lambda::rows),
    ("logic", logic::rows),
    ("measure", measure::rows),
];
