//! Split one function into a stage that prepares and a stage that runs.
//!
//! Much code gets part of its input early and the rest late: a pattern and then texts, a formula and then rows. Write
//! it once, and [`#[staged]`](staged) divides it. Stage 1 does all the work that needs only the early arguments, and
//! returns plain data: the *boundary*. Stage 2 takes the boundary and the late arguments, as often as you like.
//!
//! ```
//! use staged::staged;
//!
//! #[staged(late(row))]
//! fn dot(weights: &[f64], row: &[f64]) -> f64 {
//!     let mut sum = 0.0;
//!     for (i, &weight) in weights.iter().enumerate() {
//!         if weight != 0.0 {
//!             sum += weight * row[i];
//!         }
//!     }
//!     sum
//! }
//!
//! let sparse = dot::stage1(&[0.0, 3.0, 0.0, 1.0]); // Keeps the two nonzero weights.
//! assert_eq!(sparse.stage2(&[9.0, 4.0, 9.0, 8.0]), 20.0);
//! ```
//!
//! Without `late`, markers say exactly what runs when. A [`Next<T>`] is a `T` that exists only at stage 2. [`next!`]
//! goes to stage 2, [`prev!`] comes back for a `Next`, and [`hold!`] carries a stage-1 value over. The [`manual`] has a tutorial and the reference.
//!
//! | Cargo feature | Gives |
//! |---|---|
//! | `std` (default) | without it, the crate is `no_std` and needs only `alloc` |
//! | `serde` | the `serde` option: boundaries that can be stored and sent |
//! | `explain` | the `explain` option: both stages as source, and a boundary as a picture |
//! | `residual` | the `residual` option: a boundary as specialised Rust source |

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

// The package `staged-tests` runs its examples.
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod markers;

/// For `fn power(base: Next<i64>, exp: u32) -> Next<i64>` it generates:
///
/// | Item | What it is |
/// |---|---|
/// | `PowerBoundary`, with the alias `power` | what stage 1 leaves for stage 2 |
/// | `power::stage1(exp) -> PowerBoundary` | takes the stage-1 parameters |
/// | `power::stage2(&self, base) -> i64` | takes the `Next` parameters |
/// | `power::specialize(exp) -> impl Fn(i64) -> i64` | both together |
///
/// The options are `late(…)`, `owned`, `unsplit`, `memo`, `tail`, `infer`, `serde`, `explain`, `residual`,
/// `alias = name` and `crate = path`. The [reference](crate::manual::reference) describes each.
pub use staged_macros::staged;
pub use staged_runtime::{LimitExceeded, Next};
#[cfg(feature = "residual")]
pub use {staged_macros::Lift, staged_runtime::Lift};

#[doc(hidden)]
pub mod __private {
    pub use staged_macros::again;
    pub use staged_runtime::__private::*;
}
