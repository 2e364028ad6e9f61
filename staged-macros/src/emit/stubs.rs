//! After an error every function is still emitted, with a stub for a body, so that its uses resolve.

use crate::plan::program::Unit;
use crate::util::tokens::{self, is_punct};
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Clone, Copy)]
pub enum Bodies<'a> {
    Real,
    /// There are errors, so the functions are there only for their uses to resolve. This is one of the errors.
    Stubs(&'a TokenStream),
    /// For the editor: only the functions for users, as stubs.
    Outline,
}

impl Bodies<'_> {
    /// Puts an error that has been reported anyway in place of each result type that could not be read.
    pub(super) fn without_gaps(self, signature: TokenStream) -> TokenStream {
        let Bodies::Stubs(error) = self else { return signature };
        let mut rest = signature.into_iter();
        let parameters = rest.next();
        let result = tokens::replace_names(rest.collect(), &|name, _| (name == "_").then(|| error.clone()));
        quote!(#parameters #result)
    }

    /// What stands for the body of a function with this `signature`, if it gets no real one. No value has every
    /// `impl Trait` type, but an error does, and rustc shows a repeated error once.
    pub fn stub(self, unit: &Unit, signature: &TokenStream) -> Option<TokenStream> {
        let runtime = &unit.runtime;
        let result = signature.clone().into_iter().skip_while(|token| !is_punct(Some(token), '-'));
        match self {
            Bodies::Real => None,
            Bodies::Stubs(error) if tokens::words(result.collect()).contains("impl") => Some(error.clone()),
            Bodies::Stubs(_) | Bodies::Outline => Some(quote!(#runtime::unreachable())),
        }
    }
}
