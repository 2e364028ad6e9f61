use core::convert::Infallible;
use core::marker::PhantomData;

/// A `T` that exists only at stage 2.
///
/// It has a meaning only inside `#[staged]`, which removes it: stage 1 gets nothing in its place, and stage 2 gets
/// the `T`. No value of this type can be made.
#[derive(Debug)]
pub struct Next<T: ?Sized>(Infallible, PhantomData<T>);
