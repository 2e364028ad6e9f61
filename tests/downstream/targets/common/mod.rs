//! A part of every target. The held type depends on the target's own `Weight`.

mod parcel;

pub use parcel::Parcel;
use staged::{staged, Next};

#[staged]
pub fn price(parcel: &Parcel, rate: Next<usize>) -> Next<usize> {
    next!(size_of_val(&hold!(parcel.weight())) * prev!(rate))
}

/// The size of the type that was held.
pub fn held_size() -> usize {
    price::stage1(&Parcel::default()).stage2(1)
}
