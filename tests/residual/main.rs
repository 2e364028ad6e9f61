//! `residual`: the source is compiled by rustc, with warnings denied, and must do what stage 2 does.

#[macro_use]
mod batch;
mod brought_along;
mod closures;
mod control;
mod lifting;
mod limits;
mod reading;
mod recursion;
mod surroundings;
mod world;
