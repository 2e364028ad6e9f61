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

    pub fn first(&self) -> Option<TokenStream> {
        self.found.iter().flatten().next().map(invocation)
    }

    pub fn into_tokens(self) -> TokenStream {
        self.found.into_iter().flatten().flat_map(invocation).collect()
    }
}

/// `compile_error!`, without the `::core::` that a crate's own dependency of that name could take over.
fn invocation(error: syn::Error) -> TokenStream {
    error.into_compile_error().into_iter().skip_while(|token| token.to_string() != "compile_error").collect()
}
