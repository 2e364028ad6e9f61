//! Plain code may pass a closure of its own to stage 1. What that returns is stored as one held value.

use super::{Load, Reader, Save, Source, Writer};
use alloc::{boxed::Box, string::String, vec::Vec};
use serde::de::{Deserialize, SeqAccess};
use serde::ser::{Serialize, SerializeSeq};

macro_rules! stored_as_held {
    ($([$($parameter:ident),*] $ty:ty),* $(,)?) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($parameter),*> Source for $ty {
            const FINGERPRINT: u64 = 0;
        }

        #[diagnostic::do_not_recommend]
        impl<$($parameter: Serialize),*> Save for $ty {
            fn save<S: SerializeSeq>(&self, writer: &mut Writer<'_, S>) -> Result<(), S::Error> {
                writer.held(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'de, $($parameter: Deserialize<'de>),*> Load<'de> for $ty {
            fn load<A: SeqAccess<'de>>(reader: &mut Reader<A>) -> Result<Self, A::Error> {
                reader.held()
            }
        }
    )*};
}

stored_as_held! {
    [] bool, [] char, [] f32, [] f64, [] String,
    [] i8, [] i16, [] i32, [] i64, [] i128, [] isize,
    [] u8, [] u16, [] u32, [] u64, [] u128, [] usize,
    [] (), [T] (T,), [T, U] (T, U), [T, U, V] (T, U, V),
    [T] Box<T>, [T] Option<T>, [T] Vec<T>,
}
