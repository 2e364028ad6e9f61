//! Following a help leads to a program that compiles.
//!
//! The case `TOPIC/CASE.rs` has `mod CASE` in `followed/TOPIC.rs`: its program, changed as its help says. Where the
//! help offers a choice, that module has one inside it for each alternative.

// The programs are as careless as the cases, and nothing calls them.
#![allow(unused, deprecated, for_loops_over_fallibles, clippy::all)]

mod calls;
mod closures;
mod disagreement;
mod explain;
mod held;
mod infer;
mod items;
mod jumps;
mod late;
mod markers;
mod memo;
mod mixed;
mod next_at_stage_1;
mod options;
mod recovery;
mod recursion;
mod residual;
mod rustc;
mod storage;
mod types;
mod variables;
