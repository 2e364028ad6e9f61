//! Types through which rustc checks, and words, what the macro cannot see.

use alloc::borrow::ToOwned;

/// `Self` is `Guess`.
#[diagnostic::on_unimplemented(
    message = "the macro cannot tell that this held value has type `{Self}`",
    label = "write `hold!(…: {Self})`"
)]
pub trait Held<Guess> {
    fn checked(self) -> Guess;
}

#[diagnostic::do_not_recommend]
impl<T> Held<T> for T {
    #[inline]
    fn checked(self) -> T {
        self
    }
}

/// Checks the macro's guess at a held type.
#[inline]
pub fn held<Guess, T: Held<Guess>>(value: T) -> Guess {
    value.checked()
}

/// The boundary of the staged method of `Self` whose name hashes to `NAME`, at the generic arguments in `Arguments`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no staged method of this name with these generic arguments",
    label = "a call with a stage-2 part must be to a staged method",
    note = "put `#[staged]` on the method's `impl` block, and spell the generic arguments of its type and its boundary, as in `Type::<U>::method::<'a, T>(…)`"
)]
pub trait Method<const NAME: u64, Arguments> {
    type Boundary;
}

/// No type has it.
pub trait Impossible {}

/// The type of stage-1 code that stands where a `Next` should, which only code that never finishes has.
#[derive(Debug)]
pub enum NextValue {}

/// What `owned` can copy from behind a reference.
#[diagnostic::on_unimplemented(
    message = "`owned` must copy this `{Self}` into the boundary, but it is not `Clone`",
    label = "hold only the parts that stage 2 needs, make the type `Clone`, or remove `owned`"
)]
pub trait Referent<Owned> {
    fn copy(&self) -> Owned;
}

#[diagnostic::do_not_recommend]
impl<T: ToOwned + ?Sized> Referent<T::Owned> for T {
    #[inline]
    fn copy(&self) -> T::Owned {
        self.to_owned()
    }
}

#[inline]
pub fn copied<T: Referent<Owned> + ?Sized, Owned>(reference: &T) -> Owned {
    reference.copy()
}
