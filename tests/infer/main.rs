//! `infer`: plain bodies split, give the plain function's results, and leave early work at stage 1.

#![deny(warnings)]

#[macro_use]
#[path = "../agreement.rs"]
mod agreement;

mod control;
mod effects;
mod examples;
mod identity;
mod iterators;
mod macros;
mod names;
mod order;
mod ordinary;
mod ownership;
mod paper;
mod recursion;
mod signatures;

use staged_tests::work::{counted, work};
