//! `#[staged]` consumes the markers, so these definitions are met only outside it.

/// Stage-2 code in stage-1 code: with `e: T`, `next!(e)` is a [`Next<T>`](crate::Next).
///
/// The code runs once, at stage 2, where it stands, however often its result is used.
#[macro_export]
macro_rules! next {
    ($($code:tt)*) => {
        ::core::compile_error!(
            "`next!` is outside `#[staged]`\nhelp: put `#[staged]` on the function, or on its `impl` block or `mod`"
        )
    };
}

/// Stage-1 code in stage-2 code: with `e: Next<T>`, `prev!(e)` is that `T`.
///
/// Of a variable it is the variable's place, so `prev!(v).len()` and `prev!(sum) += 1` work.
#[macro_export]
macro_rules! prev {
    ($($code:tt)*) => {
        ::core::compile_error!(
            "`prev!` is outside `#[staged]`\nhelp: put `#[staged]` on the function, or on its `impl` block or `mod`, and `next!(…)` around the stage-2 code"
        )
    };
}

/// Computes a value at stage 1 and moves it into the boundary. `hold!(e: T)` names its type.
///
/// In stage-2 code it is a read-only place. In stage-1 code it is a [`Next`](crate::Next), which each run of
/// stage 2 clones.
#[macro_export]
macro_rules! hold {
    ($($code:tt)*) => {
        ::core::compile_error!(
            "`hold!` is outside `#[staged]`\nhelp: put `#[staged]` on the function, or on its `impl` block or `mod`"
        )
    };
}

/// Comes along with an import of the type, and lets generated code keep that import in use.
#[doc(hidden)]
#[macro_export]
macro_rules! Next {
    () => {
        ()
    };
}
