//! The options of `#[staged(…)]`.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, ToTokens};

const DEFAULT_MEMO_LIMIT: usize = 1_000_000;

/// Each option keeps the word that asked for it, for messages to point at.
#[derive(Clone, Default)]
pub struct Options {
    pub unsplit: Option<Ident>,
    pub serde: Option<Serde>,
    pub explain: Option<Ident>,
    pub memo: Option<Memo>,
    pub infer: Option<Ident>,
    pub late: Option<Late>,
    pub owned: Option<Ident>,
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
    pub by_address: Option<Ident>,
}

#[derive(Clone)]
pub struct Late {
    pub keyword: Ident,
    /// The stage-2 parameters, which may include `self`.
    pub parameters: Vec<Ident>,
}

impl Memo {
    /// With no settings.
    pub fn new(keyword: Ident) -> Self {
        Memo { keyword, limit: DEFAULT_MEMO_LIMIT.to_token_stream(), generalize: None, by_address: None }
    }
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
