//! What the options add to the two stages.

#[cfg(feature = "explain")]
pub mod explain;
#[cfg(feature = "residual")]
pub mod residual;
#[cfg(feature = "serde")]
pub mod storage;
pub mod unsplit;
