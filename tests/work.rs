//! Counts calls. It is a dependency of the tests, so `late` takes it to be pure.

use std::cell::Cell;

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
}

/// Counts one piece of work, and gives `value` back.
pub fn work<T>(value: T) -> T {
    WORK.set(WORK.get() + 1);
    value
}

/// The result of `run`, and how many pieces of work it did.
pub fn counted<T>(run: impl FnOnce() -> T) -> (T, usize) {
    let before = WORK.get();
    (run(), WORK.get() - before)
}
