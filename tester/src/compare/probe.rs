//! Asks rustc which traits a type has. This file is also compiled alone, as the crate `probe`.
//!
//! An inherent item wins over a trait's, but only where its bounds hold. So [`Lacking`] answers for all other types.

use std::fmt::Debug;
use std::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::support::Number;

pub struct Probe<T>(PhantomData<T>);

impl<T> Probe<T> {
    pub fn of(_: &T) -> Probe<T> {
        Probe(PhantomData)
    }

    pub fn name() -> String {
        without_modules(std::any::type_name::<T>())
    }
}

pub trait Lacking<T> {
    const CLONE: &str = "";
    const DEBUG: &str = "";
    const PARTIAL_EQ: &str = "";
    const SEND: &str = "";
    const SYNC: &str = "";
    const SERIALIZE: &str = "";
    const DESERIALIZE: &str = "";

    fn store(&self, _: &T) -> Option<&'static str> {
        None
    }

    fn load(&self, _: &'static str) -> Result<T, String> {
        Err("it is not `Deserialize`".to_owned())
    }
}

impl<T> Lacking<T> for Probe<T> {}

impl<T: Clone> Probe<T> {
    pub const CLONE: &str = "Clone";
}

impl<T: Debug> Probe<T> {
    pub const DEBUG: &str = "Debug";
}

impl<T: PartialEq> Probe<T> {
    pub const PARTIAL_EQ: &str = "PartialEq";
}

impl<T: Send> Probe<T> {
    pub const SEND: &str = "Send";
}

impl<T: Sync> Probe<T> {
    pub const SYNC: &str = "Sync";
}

impl<T: Serialize> Probe<T> {
    pub const SERIALIZE: &str = "Serialize";

    /// The text is leaked, so that a loaded boundary may borrow from it.
    pub fn store(&self, boundary: &T) -> Option<&'static str> {
        Some(serde_json::to_string(boundary).expect("the boundary can be stored").leak())
    }
}

impl<T: Deserialize<'static>> Probe<T> {
    pub const DESERIALIZE: &str = "Deserialize";

    pub fn load(&self, text: &'static str) -> Result<T, String> {
        T::deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(|error| error.to_string())
    }
}

/// A type argument with no traits but those that `Number` demands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Bare(i64, PhantomData<*const ()>);

impl Number for Bare {
    fn of(value: i64) -> Bare {
        Bare(value, PhantomData)
    }

    fn number(self) -> i64 {
        self.0
    }
}

/// What to record of a stored boundary. Its `Debug` form is JSON.
pub fn entry(early: usize, text: Option<&str>) -> impl Debug {
    let json = serde_json::json!([early, text]);
    std::fmt::from_fn(move |f| write!(f, "{json}"))
}

/// The text that another version stored for this input set, or else the program's own.
pub fn choose(stored: &[Option<&'static str>], early: usize, own: Option<&'static str>) -> &'static str {
    stored.get(early).copied().flatten().or(own).unwrap_or_default()
}

/// A program's module is named after its place in the batch, which differs from run to run.
fn without_modules(name: &str) -> String {
    let paths = name.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    paths.filter_map(|path| path.rsplit("::").next()).collect()
}
