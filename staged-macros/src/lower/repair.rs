//! Stands in for code that cannot be split, so that its one error is not followed by others.

use crate::util::error::Errors;
use crate::util::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

/// Reports and empties each function body that does not parse, so that a half-typed one keeps its entry points.
pub fn without_broken_bodies(rust: TokenStream, errors: &mut Errors) -> TokenStream {
    empty_bodies(rust, &mut |body| {
        syn::parse2::<syn::Block>(TokenTree::from(body.clone()).into()).map_err(|error| errors.push(error)).is_err()
    })
}

/// An item that was refused whole, for its uses to resolve.
pub fn refused(item: TokenStream) -> TokenStream {
    match syn::parse2::<syn::Item>(empty_bodies(item, &mut |_| true)) {
        Ok(syn::Item::Mod(syn::ItemMod { content: None, .. })) | Err(_) => TokenStream::new(),
        Ok(item) => quote!(#[allow(warnings)] #item),
    }
}

fn empty_bodies(rust: TokenStream, is_unwanted: &mut dyn FnMut(&Group) -> bool) -> TokenStream {
    let mut in_signature = false;
    let repair = |token: TokenTree| match &token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => match std::mem::take(&mut in_signature) {
            true if is_unwanted(group) => tokens::regroup(group, quote!(loop {})),
            true => token,
            false => tokens::regroup(group, empty_bodies(group.stream(), is_unwanted)),
        },
        _ => {
            in_signature = is_word(Some(&token), "fn") || (in_signature && !is_punct(Some(&token), ';'));
            token
        }
    };
    rust.into_iter().map(repair).collect()
}
