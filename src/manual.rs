//! The manual, a module for each page. Start with the [`tutorial`].

/// The first definition of a link wins, so these replace the file names that each page defines.
macro_rules! pages {
    ($($page:ident),* $(,)?) => {
        pages!(@each [$($page)*] $($page)*);
    };
    (@each $all:tt $($page:ident)*) => {
        $(pages!(@one $page $all);)*
    };
    (@one $page:ident [$($other:ident)*]) => {
        $(#[doc = concat!("[", stringify!($other), ".md]: crate::manual::", stringify!($other))])*
        #[doc = ""]
        #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
        pub mod $page {}
    };
}

pages! {
    tutorial,
    late,
    reference,
    infer,
    reading,
    explain,
    errors,
    storage,
    residual,
    performance,
    limits,
    alternatives,
    lambda,
    logic,
    measure,
    internals,
    testing,
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
