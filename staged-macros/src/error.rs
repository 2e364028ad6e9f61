//! Errors are collected, so that all the mistakes in an item are reported together.

use proc_macro2::TokenStream;
use quote::ToTokens;

#[derive(Default)]
pub struct Errors {
    found: Vec<syn::Error>,
}

impl Errors {
    /// Says what is wrong with `tokens`, then what to write.
    pub fn report(&mut self, tokens: impl ToTokens, problem: impl AsRef<str>, help: impl AsRef<str>) {
        let message = format!("{}\nhelp: {}", problem.as_ref(), help.as_ref());
        self.push(syn::Error::new_spanned(tokens, message));
    }

    pub fn push(&mut self, error: syn::Error) {
        self.found.push(error);
    }

    pub fn append(&mut self, other: Errors) {
        self.found.extend(other.found);
    }

    pub fn count(&self) -> usize {
        self.found.len()
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// The name is left unqualified because a user's own `core` may hide the real one.
    pub fn into_tokens(self) -> TokenStream {
        let errors = self.found.into_iter().flatten();
        errors.flat_map(|error| error.into_compile_error().into_iter().skip(QUALIFIER_TOKENS)).collect()
    }
}

/// The length of `:: core ::` in tokens.
const QUALIFIER_TOKENS: usize = 5;
