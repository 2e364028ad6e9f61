//! Small steps of generated code.

use alloc::boxed::Box;
use core::future::{ready, Future, Ready};
use core::iter::{Map, Zip};
use core::marker::PhantomData;

/// Stage 2 got to where stage 1 never did.
#[cold]
#[track_caller]
pub const fn unreachable() -> ! {
    panic!("this boundary was not built by stage 1")
}

/// Gives a type to what is held after a jump, where stage 1 leaves no field.
#[track_caller]
pub const fn stand_in<'a, T>() -> &'a T {
    unreachable()
}

/// Takes a field that stage 1 has filled.
#[inline]
pub const fn filled<T>(field: &mut Option<T>) -> T {
    field.take().expect("stage 1 fills each field on its path")
}

/// What follows a jump that stage 1 did not take.
#[inline]
pub const fn reached<T>(rest: &Option<T>) -> &T {
    match rest {
        Some(rest) => rest,
        None => unreachable(),
    }
}

/// `Iterator::next` of a count of iterations, for a `const fn`.
#[inline]
pub const fn count_down(remaining: &mut usize) -> Option<()> {
    let Some(fewer) = remaining.checked_sub(1) else { return None };
    *remaining = fewer;
    Some(())
}

/// Keeps the temporaries of `work` out of the caller's frame in a debug build, where each has a slot of its own.
#[inline]
pub fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// The next entry of a loop that only an entry can end.
#[inline]
pub fn next_entry<I: Iterator>(entries: &mut I) -> I::Item {
    entries.next().unwrap_or_else(|| unreachable())
}

/// `value`, computed before the effects. Unlike a `let`, an argument keeps its coercions and temporaries.
#[inline]
pub const fn before<T>(value: T, _effects: ()) -> T {
    value
}

#[inline]
pub const fn after<T>(_effects: (), value: T) -> T {
    value
}

/// Stage 2's half of a `zip` whose second side is ground.
#[inline]
pub fn paired_first<Item, I: IntoIterator<Item = Item>>(
    items: I,
) -> Map<I::IntoIter, impl FnMut(Item) -> (Item, ()) + Clone> {
    items.into_iter().map(|item| (item, ()))
}

/// Stage 2's half of an `enumerate`, or of a `zip` whose first side is ground.
#[inline]
pub fn paired_second<Item, I: IntoIterator<Item = Item>>(
    items: I,
) -> Map<I::IntoIter, impl FnMut(Item) -> ((), Item) + Clone> {
    items.into_iter().map(|item| ((), item))
}

/// The `entries` of a loop over mixed `items`. The items are computed first, since that may jump past the loop.
#[inline]
pub fn recorded<I: IntoIterator, E: IntoIterator>(items: I, entries: E) -> Zip<E::IntoIter, I::IntoIter> {
    entries.into_iter().zip(items)
}

/// `Iterator::find`, with the argument for which `nth` gives the same item.
pub fn find<I: Iterator>(items: &mut I, mut wanted: impl FnMut(&I::Item) -> bool) -> (usize, Option<I::Item>) {
    let mut skipped = 0;
    let found = items.find(|item| {
        wanted(item) || {
            skipped += 1;
            false
        }
    });
    (skipped, found)
}

/// Stage 1's stand-in for a `&mut Next<T>`. It does not allocate.
pub fn unit_mut() -> &'static mut () {
    Box::leak(Box::new(()))
}

/// Notes whether a temporary has a destructor, which a tail call may not run early.
#[inline]
pub const fn probe<T>(temporary: T, pending: &mut bool) -> T {
    *pending |= core::mem::needs_drop::<T>();
    temporary
}

/// For dead code only: there a variable can be named even after it has been moved from.
pub const fn type_of<T>(_: &T) -> PhantomData<T> {
    PhantomData
}

#[inline]
pub const fn needs_drop<T>(_: PhantomData<T>) -> bool {
    core::mem::needs_drop::<T>()
}

/// For dead code only: a point across which a future must keep what is alive. It fills the padding after the future's
/// tag, so that anything more makes the future larger.
pub fn pause() -> Ready<[u8; 6]> {
    ready([0; 6])
}

/// For dead code only. `R` is what a `return` inside the future gives.
pub fn future_of<R, F: Future<Output = R>>(_: F) -> PhantomData<F> {
    PhantomData
}

/// Whether a statement leaves a variable alive, given futures that pause after it, and after a block around it.
#[inline]
pub const fn leaves_variable<Bare, InBlock>(_: (PhantomData<Bare>, PhantomData<InBlock>)) -> bool {
    size_of::<Bare>() > size_of::<InBlock>()
}

/// Whether stage 1 can afford an entry for each of `items`.
pub fn has_at_most(items: impl IntoIterator, limit: usize) -> bool {
    items.into_iter().size_hint().1.is_some_and(|count| count <= limit)
}

/// Takes one iteration from those that stage 1 has left for a loop, and tells whether that was the last.
pub fn runs_out(iterations: &mut usize) -> bool {
    *iterations -= 1;
    *iterations == 0
}
