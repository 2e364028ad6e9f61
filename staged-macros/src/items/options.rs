//! The options of `#[staged(…)]`.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};

/// Each option keeps the word that asked for it, for messages to point at.
#[derive(Clone, Default)]
pub struct Options {
    pub unsplit: Option<Ident>,
    pub serde: Option<Serde>,
    pub explain: Option<Ident>,
    pub memo: Option<Memo>,
    pub infer: Option<Ident>,
    pub residual: Option<Ident>,
    pub tail: Option<Ident>,
    pub alias: Option<Ident>,
    pub krate: Option<syn::Path>,
}

#[derive(Clone)]
pub struct Serde {
    pub version: u32,
}

#[derive(Clone)]
pub struct Memo {
    pub keyword: Ident,
    /// A constant expression.
    pub limit: TokenStream,
    pub generalize: Option<Ident>,
}

impl Options {
    pub fn generalizes(&self) -> bool {
        self.memo.as_ref().is_some_and(|memo| memo.generalize.is_some())
    }

    pub fn crate_path(&self) -> TokenStream {
        self.krate.as_ref().map_or_else(|| quote!(::staged), ToTokens::to_token_stream)
    }

    /// The one module through which generated code reaches everything it calls.
    pub fn runtime(&self) -> TokenStream {
        let krate = self.crate_path();
        quote!(#krate::__private)
    }
}
