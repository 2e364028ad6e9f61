//! The `serde` option.

mod damage;
mod depth;
mod fingerprints;
mod format;
#[rustfmt::skip]
#[path = "../stored/functions.rs"]
#[allow(clippy::needless_lifetimes)]
mod functions;
mod refusals;
mod round_trips;
mod samples;
mod stored_files;
