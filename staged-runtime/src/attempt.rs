//! Tells stage 1 whether an operation would panic, so that it can leave the panic to stage 2.

use alloc::borrow::{Cow, ToOwned};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::{boxed::Box, format, rc::Rc, string::String, vec::Vec};
use core::borrow::Borrow;
use core::fmt::{Debug, Display};
use core::ops::{Deref, RangeTo};
use core::slice::SliceIndex;

/// What the operation would panic with, if it would.
pub type Complaint = Option<Box<str>>;

/// The operands of an operation. Where std does not define it for their types, a method falls through to `Trusted`.
pub struct Attempt<'v, A: ?Sized, B>(pub &'v A, pub &'v B);

/// An operator of the user's is a call like any other, and is assumed not to panic.
pub struct Trusted;

impl<A: ?Sized, B> Deref for Attempt<'_, A, B> {
    type Target = Trusted;

    fn deref(&self) -> &Trusted {
        &Trusted
    }
}

macro_rules! trust {
    ($($operation:ident)*) => {
        impl Trusted {
            $(pub fn $operation(&self) -> Complaint {
                None
            })*
        }
    };
}
trust!(adding subtracting multiplying dividing taking_remainder negating taking_magnitude raising);
trust!(shifting_left shifting_right indexing splitting unwrapping expecting);

#[cold]
fn complain(text: &str) -> Complaint {
    Some(text.into())
}

fn overflow<T>(result: Option<T>, verb: &str) -> Complaint {
    result.map_or_else(|| complain(&format!("attempt to {verb} with overflow")), |_| None)
}

/// An integer, or a reference to one.
pub trait Operand {
    type Integer: Integer;

    fn get(&self) -> Self::Integer;
}

pub trait Integer: Copy + Default + Ord + TryInto<u32> {
    const BITS: u32;
    const ADD: fn(Self, Self) -> Option<Self>;
    const SUBTRACT: fn(Self, Self) -> Option<Self>;
    const MULTIPLY: fn(Self, Self) -> Option<Self>;
    const DIVIDE: fn(Self, Self) -> Option<Self>;
    const RAISE: fn(Self, u32) -> Option<Self>;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {
            const BITS: u32 = Self::BITS;
            const ADD: fn(Self, Self) -> Option<Self> = Self::checked_add;
            const SUBTRACT: fn(Self, Self) -> Option<Self> = Self::checked_sub;
            const MULTIPLY: fn(Self, Self) -> Option<Self> = Self::checked_mul;
            const DIVIDE: fn(Self, Self) -> Option<Self> = Self::checked_div;
            const RAISE: fn(Self, u32) -> Option<Self> = Self::checked_pow;
        }

        impl Operand for $integer {
            type Integer = Self;

            fn get(&self) -> Self {
                *self
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: Operand> Operand for &T {
    type Integer = T::Integer;

    fn get(&self) -> T::Integer {
        T::get(self)
    }
}

impl<A: Operand, B: Operand<Integer = A::Integer>> Attempt<'_, A, B> {
    pub fn adding(&self) -> Complaint {
        overflow(A::Integer::ADD(self.0.get(), self.1.get()), "add")
    }

    pub fn subtracting(&self) -> Complaint {
        overflow(A::Integer::SUBTRACT(self.0.get(), self.1.get()), "subtract")
    }

    pub fn multiplying(&self) -> Complaint {
        overflow(A::Integer::MULTIPLY(self.0.get(), self.1.get()), "multiply")
    }

    pub fn dividing(&self) -> Complaint {
        self.division("attempt to divide by zero", "divide")
    }

    pub fn taking_remainder(&self) -> Complaint {
        self.division("attempt to calculate the remainder with a divisor of zero", "calculate the remainder")
    }

    fn division(&self, by_zero: &str, verb: &str) -> Complaint {
        if self.1.get() == A::Integer::default() {
            return complain(by_zero);
        }
        overflow(A::Integer::DIVIDE(self.0.get(), self.1.get()), verb)
    }
}

impl<A: Operand, B: Operand> Attempt<'_, A, B> {
    pub fn raising(&self) -> Complaint {
        overflow(self.count().and_then(|exponent| A::Integer::RAISE(self.0.get(), exponent)), "multiply")
    }

    pub fn shifting_left(&self) -> Complaint {
        overflow(self.count().filter(|count| *count < A::Integer::BITS), "shift left")
    }

    pub fn shifting_right(&self) -> Complaint {
        overflow(self.count().filter(|count| *count < A::Integer::BITS), "shift right")
    }

    fn count(&self) -> Option<u32> {
        self.1.get().try_into().ok()
    }
}

impl<A: Operand> Attempt<'_, A, ()> {
    pub fn negating(&self) -> Complaint {
        overflow(A::Integer::SUBTRACT(A::Integer::default(), self.0.get()), "negate")
    }

    pub fn taking_magnitude(&self) -> Complaint {
        (self.0.get() < A::Integer::default()).then(|| self.negating())?
    }
}

/// One of std's containers, or a pointer to one, which `I` indexes.
pub trait Container<I> {
    fn lacks(&self, index: &I) -> Complaint;
}

#[cold]
fn out_of_bounds(length: usize, index: &dyn Debug) -> Complaint {
    complain(&format!("index out of bounds: the len is {length} but the index is {index:?}"))
}

impl<T, I: SliceIndex<[T]> + Clone + Debug> Container<I> for [T] {
    fn lacks(&self, index: &I) -> Complaint {
        self.get(index.clone()).is_none().then(|| out_of_bounds(self.len(), index))?
    }
}

impl<I: SliceIndex<str> + Clone + Debug> Container<I> for str {
    fn lacks(&self, index: &I) -> Complaint {
        let complaint = || format!("byte range {index:?} is out of bounds or not on a char boundary").into();
        self.get(index.clone()).is_none().then(complaint)
    }
}

impl<T> Container<usize> for VecDeque<T> {
    fn lacks(&self, index: &usize) -> Complaint {
        (*index >= self.len()).then(|| out_of_bounds(self.len(), index))?
    }
}

const MISSING_KEY: &str = "no entry found for key";

impl<K: Borrow<Q> + Ord, Q: Ord + ?Sized, V> Container<&Q> for BTreeMap<K, V> {
    fn lacks(&self, key: &&Q) -> Complaint {
        (!self.contains_key(*key)).then(|| MISSING_KEY.into())
    }
}

#[cfg(feature = "std")]
impl<K, Q, V, S> Container<&Q> for std::collections::HashMap<K, V, S>
where
    K: Borrow<Q> + Eq + core::hash::Hash,
    Q: Eq + core::hash::Hash + ?Sized,
    S: core::hash::BuildHasher,
{
    fn lacks(&self, key: &&Q) -> Complaint {
        (!self.contains_key(*key)).then(|| MISSING_KEY.into())
    }
}

macro_rules! containers {
    ($([$($generics:tt)*] $outer:ty => $inner:ty;)*) => {$(
        impl<I, $($generics)*> Container<I> for $outer where $inner: Container<I> {
            fn lacks(&self, index: &I) -> Complaint {
                <$inner as Container<I>>::lacks(self, index)
            }
        }
    )*};
}
containers! {
    [T: ?Sized] &T => T;
    [T: ?Sized] &mut T => T;
    [T: ?Sized] Box<T> => T;
    [T: ?Sized] Rc<T> => T;
    [T: ?Sized + ToOwned] Cow<'_, T> => T;
    [T] Vec<T> => [T];
    [T, const N: usize] [T; N] => [T];
    [] String => str;
}
#[cfg(target_has_atomic = "ptr")]
containers!([T: ?Sized] alloc::sync::Arc<T> => T;);

impl<A: Container<B> + ?Sized, B> Attempt<'_, A, B> {
    pub fn indexing(&self) -> Complaint {
        self.0.lacks(self.1)
    }
}

impl<A: Container<RangeTo<usize>> + ?Sized> Attempt<'_, A, usize> {
    pub fn splitting(&self) -> Complaint {
        self.0.lacks(&(..*self.1))
    }
}

/// An `Option` or a `Result`, or a reference to one.
pub trait Outcome {
    /// `expected` is the argument of `expect`.
    fn failure(&self, expected: Option<&dyn Display>) -> Complaint;
}

impl<T> Outcome for Option<T> {
    fn failure(&self, expected: Option<&dyn Display>) -> Complaint {
        let text = expected.unwrap_or(&"called `Option::unwrap()` on a `None` value");
        self.is_none().then(|| format!("{text}").into())
    }
}

impl<T, E: Debug> Outcome for Result<T, E> {
    fn failure(&self, expected: Option<&dyn Display>) -> Complaint {
        let text = expected.unwrap_or(&"called `Result::unwrap()` on an `Err` value");
        self.as_ref().err().map(|error| format!("{text}: {error:?}").into())
    }
}

impl<T: Outcome> Outcome for &T {
    fn failure(&self, expected: Option<&dyn Display>) -> Complaint {
        T::failure(self, expected)
    }
}

impl<A: Outcome> Attempt<'_, A, ()> {
    pub fn unwrapping(&self) -> Complaint {
        self.0.failure(None)
    }
}

impl<A: Outcome, B: Display> Attempt<'_, A, B> {
    pub fn expecting(&self) -> Complaint {
        self.0.failure(Some(self.1))
    }
}
