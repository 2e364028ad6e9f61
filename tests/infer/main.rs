//! `infer`: plain bodies split, give the plain function's results, and leave early work at stage 1.

#![deny(warnings)]

/// Asserts that the split function gives what the plain one does, for each list of stage-1 arguments with each list
/// of stage-2 arguments. The function takes its stage-1 arguments first.
macro_rules! assert_agrees {
    ($function:path, [$($early:tt),+], $late:tt) => { $(assert_agrees!(@one $function, $early, $late);)+ };
    (@one $function:path, $early:tt, [$($late:tt),+]) => {{
        use $function as function;
        match assert_agrees!(@stage1 function, $early) {
            boundary => { $(assert_agrees!(@run function, boundary, $early, $late);)+ }
        };
    }};
    (@stage1 $function:ident, ($($early:expr),*)) => { $function::stage1($($early),*) };
    (@run $function:ident, $boundary:ident, ($($early:expr),*), ($($late:expr),*)) => {
        assert_eq!($boundary.stage2($($late),*), $function($($early,)* $($late),*), "{}", stringify!($($early),*; $($late),*))
    };
}

mod control;
mod effects;
mod examples;
mod iterators;
mod ordinary;
mod ownership;
mod paper;
mod recursion;
mod signatures;

use std::cell::Cell;

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
}

/// Counts one piece of work, and gives `value` back.
fn work<T>(value: T) -> T {
    WORK.set(WORK.get() + 1);
    value
}

/// The result of `run`, and how many pieces of work it did.
fn counted<T>(run: impl FnOnce() -> T) -> (T, usize) {
    let before = WORK.get();
    (run(), WORK.get() - before)
}
