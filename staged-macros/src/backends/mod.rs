//! What the options add to the two stages.

pub mod editor;
#[cfg(feature = "explain")]
pub mod explain;
#[cfg(feature = "residual")]
pub mod residual;
#[cfg(feature = "serde")]
pub mod storage;
pub mod unsplit;
