//! The rows of the table, one file a workload.

use crate::Table;

/// A name to filter by, and the function that adds its rows.
type Workload = (&'static str, fn(&mut Table));

/// Every workload, in the order of the table.
pub const ALL: &[Workload] = &[];
