//! A doctest with the very same item has a `step` of its own, which is not taken for the library's.
//!
//! ```
//! # #![allow(deprecated)]
//! use staged::staged;
//! use std::sync::atomic::{AtomicU16, Ordering};
//!
//! static TOTAL: AtomicU16 = AtomicU16::new(0);
//!
//! fn step(size: u8) -> u16 {
//!     TOTAL.fetch_add(size.into(), Ordering::Relaxed)
//! }
//!
//! #[staged(late(power))]
//! pub fn grow(size: u8, power: u32) -> u32 {
//!     step(size).pow(power).into()
//! }
//!
//! let boundary = grow::stage1(2);
//! assert_eq!([boundary.stage2(1), boundary.stage2(1)], [0, 2]);
//! ```

#[path = "../common/mod.rs"]
mod common;

type Weight = u8;

pub use common::held_size;
use staged::staged;

fn step(size: u8) -> u8 {
    size
}

#[staged(late(power))]
pub fn grow(size: u8, power: u32) -> u32 {
    step(size).pow(power).into()
}
