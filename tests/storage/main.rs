//! The `serde` option.

mod crate_paths;
mod damage;
mod depth;
mod fingerprints;
mod format;
#[rustfmt::skip]
#[path = "../stored/functions.rs"]
#[allow(clippy::needless_lifetimes)]
mod functions;
// The functions are there for the methods that they call, however clumsily.
#[rustfmt::skip]
#[path = "../stored/inferred/mod.rs"]
#[allow(clippy::all)]
mod inferred;
mod inferred_files;
mod json;
mod refusals;
mod round_trips;
mod samples;
mod stored_files;
