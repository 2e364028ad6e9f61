//! The `explain` option: `EXPLAIN` and `dot()`.

mod graph;
mod limits;
mod listing;
mod pictures;
mod tail_calls;
mod values;
