//! Finds `#[staged]` and the markers in code that has not been lowered.

use crate::util::tokens::is_punct;
use proc_macro2::{TokenStream, TokenTree};
use syn::Attribute;

pub fn is_marker_name(name: &str) -> bool {
    matches!(name, "next" | "prev" | "hold")
}

pub fn is_staged_attribute(attr: &Attribute) -> bool {
    attr.path().segments.last().is_some_and(|last| last.ident == "staged")
}

pub fn has_marker(rust: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = rust.into_iter().collect();
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => has_marker(group.stream()),
        TokenTree::Ident(name) => {
            is_marker_name(&name.to_string())
                && is_punct(tokens.get(index + 1), '!')
                && matches!(tokens.get(index + 2), Some(TokenTree::Group(_)))
        }
        _ => false,
    })
}
