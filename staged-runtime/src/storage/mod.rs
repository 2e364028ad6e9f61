//! The stored form of a boundary: one flat sequence of stage 1's decisions and held values, in source order.
//!
//! `docs/storage.md` defines it. Every later release must open it, so nothing here may follow the layout in memory.

mod links;
mod plain;
mod read;
mod refusal;
mod write;

pub use core::any::TypeId;
pub use read::{deserialize, inner, place, Reader};
pub use serde::de::SeqAccess;
pub use serde::ser::SerializeSeq;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use write::{serialize, Writer};

const FORMAT_VERSION: u32 = 1;

/// Ends a loop's iterations, and a group's nodes.
const END: u32 = 0;
/// Starts an iteration.
const ITERATION: u32 = 1;

/// What a held value adds to the checksum. Its contents add nothing, since formats and hash maps may reorder them.
const HELD: u64 = u64::MAX;

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the boundary of a function with the `serde` option",
    label = "its caller stores this boundary",
    note = "add `serde` to the callee's options: `#[staged(serde)]`",
    note = "if a closure in plain code returns this type, return it in a tuple: `(value,)`"
)]
pub trait Source {
    /// Of the function's tokens, and those of its staged callees.
    const FINGERPRINT: u64;
    /// Those of release 0.1.0, which also hashed tokens that `infer` had generated: with each function's own `crate`
    /// option, and with none. They load too.
    const FORMER_FINGERPRINTS: [u64; 2] = [Self::FINGERPRINT; 2];
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the boundary of a function with the `serde` option",
    note = "add `serde` to the callee's options: `#[staged(serde)]`"
)]
pub trait Save {
    fn save<S: SerializeSeq>(&self, writer: &mut Writer<'_, S>) -> Result<(), S::Error>;
}

/// `As` is `Option<Self>` for a node that may take no room.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the boundary of a function with the `serde` option",
    note = "add `serde` to the callee's options: `#[staged(serde)]`"
)]
pub trait Load<'de, As = Self> {
    fn load<A: SeqAccess<'de>>(reader: &mut Reader<A>) -> Result<As, A::Error>;
}

/// What a stored boundary starts with, after the format's version.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub function: &'static str,
    /// The user's `serde(version = N)`.
    pub version: u32,
    pub fingerprint: u64,
}

/// Functions that call one another, and so share nodes.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// Tells a link to this group from one to a callee's, since a closure's boundary may be inside the latter.
    pub id: TypeId,
    /// Each has a list of nodes. One more list may follow, for all the `dyn` closures.
    pub functions: u32,
    pub sharing: Sharing,
}

/// Which nodes stage 1 can link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Each call has a node of its own.
    Tree,
    /// Equal calls share a node.
    Memo,
    /// No stage-1 argument ever changes, so all the calls of a function share one node.
    OnePerFunction,
}

/// A node in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub list: u32,
    pub link: u32,
}

/// A function's fingerprint, from the hash of its own tokens and the fingerprints of its calls.
pub const fn combine(mut hash: u64, mut callees: &[u64]) -> u64 {
    while let [callee, rest @ ..] = callees {
        (hash, callees) = (mix(hash, *callee), rest);
    }
    mix(hash, 0)
}

/// The same, for each of the former fingerprints.
pub const fn combine_former([mut first, mut second]: [u64; 2], mut callees: &[[u64; 2]]) -> [u64; 2] {
    while let [callee, rest @ ..] = callees {
        (first, second, callees) = (mix(first, callee[0]), mix(second, callee[1]), rest);
    }
    [mix(first, 0), mix(second, 0)]
}

/// Folds `number` into `hash`. It is one-to-one in each, so a single change never cancels out.
const fn mix(hash: u64, number: u64) -> u64 {
    let product = (hash ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ (product >> 32)).wrapping_add(1)
}

/// The top 52 bits, which survive tools that read every number as a float.
const fn shorten(hash: u64) -> u64 {
    hash >> 12
}
