//! One text for the split evaluator and the unsplit one.
//!
//! The `unsplit` option refuses `'boundary`, since a plain function has no boundary to borrow from.
//! These plain functions borrow the program instead, and `'boundary` is a lifetime like any other.

/// Declares the module as it is written, and again as `unsplit`, with the markers erased.
macro_rules! split_and_unsplit {
    (#[$staged:meta] pub mod $split:ident { use staged::Next; $($items:tt)* }) => {
        #[$staged]
        pub mod $split {
            use staged::Next;
            $($items)*
        }

        pub mod unsplit {
            use super::super::twice::{erase as hold, erase as next, erase as prev};
            type Next<T> = T;
            $($items)*
        }
    };
}

macro_rules! erase {
    ($($place:ident).+ : $held:ty) => { *std::convert::identity::<&$held>(&$($place).+) };
    ($code:expr) => { $code };
}

pub(crate) use {erase, split_and_unsplit};
