//! Compares a split function with the plain one.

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
