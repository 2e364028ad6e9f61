//! Values as Rust source.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::format;
use std::ops::{Range, RangeInclusive};
use std::prelude::rust_2021::*;

/// A value that can be written as Rust source, so that `residual` can hold it. Derive it for your own types.
#[diagnostic::on_unimplemented(
    message = "`residual` cannot write a `{Self}` as source",
    label = "this needs `staged::Lift`",
    note = "put `#[derive(staged::Lift)]` on `{Self}` if it is your own type, or hold the data that it is made from"
)]
pub trait Lift {
    /// An expression that makes an equal value. Its names resolve where the residual source is included.
    fn lift(&self) -> String;
}

macro_rules! integers {
    ($($ty:ident)*) => {$(
        impl Lift for $ty {
            fn lift(&self) -> String {
                format!("{self}_{}", stringify!($ty))
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! floats {
    ($($ty:ident)*) => {$(
        impl Lift for $ty {
            fn lift(&self) -> String {
                let ty = stringify!($ty);
                match *self {
                    $ty::INFINITY => format!("{ty}::INFINITY"),
                    $ty::NEG_INFINITY => format!("{ty}::NEG_INFINITY"),
                    // `NAN` would lose the sign and the payload.
                    _ if self.is_nan() => format!("const {{ {ty}::from_bits({:#x}) }}", self.to_bits()),
                    _ => format!("{self:?}_{ty}"),
                }
            }
        }
    )*};
}
floats!(f32 f64);

macro_rules! as_debug_prints {
    ($($ty:ty),*) => {$(
        impl Lift for $ty {
            fn lift(&self) -> String {
                format!("{self:?}")
            }
        }
    )*};
}
as_debug_prints!((), bool, char, &str);

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Lift, $($rest: Lift),*> Lift for ($first, $($rest),*) {
            #[allow(non_snake_case)]
            fn lift(&self) -> String {
                let ($first, $($rest),*) = self;
                format!("({},)", [$first.lift(), $($rest.lift()),*].join(", "))
            }
        }
        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H I J K L);

/// Implements `Lift` with `$value` for `self`.
macro_rules! lift {
    ($(<$($parameter:ident),*> $ty:ty, $value:ident => $source:expr;)*) => {$(
        impl<$($parameter: Lift),*> Lift for $ty {
            fn lift(&self) -> String {
                let $value = self;
                $source
            }
        }
    )*};
}

lift! {
    <> String, text => format!("::std::string::String::from({text:?})");
    <> Box<str>, text => format!("::std::boxed::Box::<str>::from({text:?})");
    <> Cow<'_, str>, text => format!("::std::borrow::Cow::Borrowed({text:?})");
    <> Ordering, order => format!("::core::cmp::Ordering::{order:?}");
    <T> &T, value => format!("&({})", T::lift(value));
    <T> &[T], items => format!("&{} as &[_]", array(*items));
    <T> Box<T>, value => format!("::std::boxed::Box::new({})", T::lift(value));
    <T> Box<[T]>, items => format!("::std::vec!{}.into_boxed_slice()", array(items));
    <T> Vec<T>, items => format!("::std::vec!{}", array(items));
    <T> VecDeque<T>, items => collection("VecDeque", &array(items));
    <T> BTreeSet<T>, items => collection("BTreeSet", &array(items));
    <K, V> BTreeMap<K, V>, map => collection("BTreeMap", &format!("[{}]", entries(map).join(", ")));
    <T> Range<T>, range => format!("({})..({})", range.start.lift(), range.end.lift());
    <T> Option<T>, value => match value {
        Some(value) => format!("::core::option::Option::Some({})", value.lift()),
        None => "::core::option::Option::None".to_owned(),
    };
    <T, E> Result<T, E>, result => match result {
        Ok(value) => format!("::core::result::Result::Ok({})", value.lift()),
        Err(error) => format!("::core::result::Result::Err({})", error.lift()),
    };
}

impl<T: Lift + PartialOrd> Lift for RangeInclusive<T> {
    fn lift(&self) -> String {
        let range = format!("({})..=({})", self.start().lift(), self.end().lift());
        // A range that has been run to its end has the same bounds as one with a single item left.
        if self.is_empty() && self.start() == self.end() {
            format!("{{ let mut range = {range}; range.next(); range }}")
        } else {
            range
        }
    }
}

impl<T: Lift, const N: usize> Lift for [T; N] {
    fn lift(&self) -> String {
        array(self)
    }
}

impl<T: Lift, S: Default> Lift for HashSet<T, S> {
    fn lift(&self) -> String {
        collection("HashSet", &sorted(self.iter().map(T::lift).collect()))
    }
}

impl<K: Lift, V: Lift, S: Default> Lift for HashMap<K, V, S> {
    fn lift(&self) -> String {
        collection("HashMap", &sorted(entries(self)))
    }
}

fn array<'a, T: Lift + 'a>(items: impl IntoIterator<Item = &'a T>) -> String {
    format!("[{}]", items.into_iter().map(T::lift).collect::<Vec<_>>().join(", "))
}

fn entries<'a, K: Lift + 'a, V: Lift + 'a>(map: impl IntoIterator<Item = (&'a K, &'a V)>) -> Vec<String> {
    map.into_iter().map(|(key, value)| format!("({}, {})", key.lift(), value.lift())).collect()
}

/// So that equal hash tables give equal text, and a build is reproducible.
fn sorted(mut items: Vec<String>) -> String {
    items.sort_unstable();
    format!("[{}]", items.join(", "))
}

fn collection(name: &str, array: &str) -> String {
    format!("::std::collections::{name}::from_iter(::std::vec!{array})")
}
