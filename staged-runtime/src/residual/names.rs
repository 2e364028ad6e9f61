//! Text has no hygiene, so generated names must differ in spelling from all others.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use std::collections::{HashMap, HashSet};
use std::format;
use std::prelude::rust_2021::*;

pub struct Names {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Names {
    pub fn avoiding<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        Names { taken: texts.into_iter().flat_map(words).map(str::to_owned).collect(), counts: HashMap::new() }
    }

    /// `base` itself, if it is free.
    pub fn fresh(&mut self, base: &str) -> Ident {
        if self.taken.insert(base.to_owned()) {
            Ident::new(base, Span::call_site())
        } else {
            self.numbered(base)
        }
    }

    pub fn numbered(&mut self, base: &str) -> Ident {
        let count = self.counts.entry(base.to_owned()).or_default();
        loop {
            *count += 1;
            let name = format!("{base}_{count}");
            if self.taken.insert(name.clone()) {
                return Ident::new(&name, Span::call_site());
            }
        }
    }

    pub fn label(&mut self, base: &str) -> syn::Lifetime {
        syn::Lifetime { apostrophe: Span::call_site(), ident: self.numbered(base) }
    }
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// A name that stands for number `index` of some `kind` until a later pass replaces it.
pub fn placeholder(kind: &str, index: usize) -> Ident {
    Ident::new(&format!("__staged_{kind}_{index}"), Span::call_site())
}

pub fn placeholder_index(kind: &str, name: &Ident) -> Option<usize> {
    name.to_string().strip_prefix("__staged_")?.strip_prefix(kind)?.strip_prefix('_')?.parse().ok()
}

pub fn replace(tokens: TokenStream, replacement: &mut dyn FnMut(&Ident) -> Option<TokenStream>) -> TokenStream {
    let mut output = TokenStream::new();
    for token in tokens {
        match &token {
            TokenTree::Group(group) => {
                output.extend([TokenTree::from(Group::new(group.delimiter(), replace(group.stream(), replacement)))]);
            }
            TokenTree::Ident(name) => output.extend(replacement(name).unwrap_or_else(|| token.clone().into())),
            _ => output.extend([token]),
        }
    }
    output
}

/// Whether `test` holds of a token at any depth.
pub fn any_token(tokens: TokenStream, test: &dyn Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match &token {
        TokenTree::Group(group) => any_token(group.stream(), test),
        _ => test(&token),
    })
}
