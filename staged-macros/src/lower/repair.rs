//! Stands in for code that cannot be split, so that its one error is not followed by others.

use crate::util::error::Errors;
use crate::util::token_key::same_tokens;
use crate::util::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

/// Empties each function body that does not parse, so that a half-typed one keeps its entry points. It is reported
/// unless rustc is sure to have done so. `broken` gets each of them, under the number that it leaves in its place.
pub fn without_broken_bodies(rust: TokenStream, broken: &mut Vec<Group>, errors: &mut Errors) -> TokenStream {
    empty_bodies(rust, &mut |body| {
        let error = syn::parse2::<syn::Block>(TokenTree::from(body.clone()).into()).err()?;
        if !breaks_off(body.stream()) {
            errors.push(error);
        }
        broken.push(body.clone());
        Some(stand_in(broken.len() - 1))
    })
}

fn stand_in(number: usize) -> TokenStream {
    let text = format!("broken body {number}");
    quote!(unreachable!(#text))
}

/// Gives `function` its own body back, if that is among the `broken` ones. An editor completes names in it.
pub fn restore(function: &mut syn::ItemFn, broken: &[Group]) {
    let stmts = &mut function.block.stmts;
    if let Some(number) = (0..broken.len()).find(|number| same_tokens(&quote!(#(#stmts)*), &stand_in(*number))) {
        *stmts = vec![syn::Stmt::Expr(syn::Expr::Verbatim(broken[number].stream()), None)];
        // The stand-in's `allow` is the last attribute.
        function.attrs.pop();
    }
}

/// Whether an expression in `code` ends in a dot or an operator. Rustc has parsed the item, and so has reported that.
fn breaks_off(code: TokenStream) -> bool {
    let all: Vec<TokenTree> = code.into_iter().collect();
    let before = |at: usize, distance: usize| all.get(at.checked_sub(distance)?);
    all.iter().enumerate().any(|(at, token)| {
        let next = all.get(at + 1);
        let is_last = next.is_none() || is_punct(next, ';') || is_punct(next, ',') || is_word(next, "let");
        match token {
            // Rustc has not parsed what is inside a macro or an attribute.
            TokenTree::Group(_) if is_punct(before(at, 1), '#') || is_punct(before(at, 2), '!') => false,
            TokenTree::Group(group) => !is_punct(before(at, 1), '!') && breaks_off(group.stream()),
            TokenTree::Punct(mark) => match mark.as_char() {
                '.' => is_last && !is_punct(before(at, 1), '.'),
                ':' => is_last && is_punct(before(at, 1), ':'),
                '*' => {
                    is_last && !is_punct(before(at, 1), ':') && before(at, 1).is_some_and(|it| !is_punct(Some(it), ','))
                }
                '=' | '+' | '-' | '/' | '%' | '^' | '&' | '|' => is_last && !is_word(next, "let"),
                _ => false,
            },
            TokenTree::Ident(_) | TokenTree::Literal(_) => false,
        }
    })
}

/// An item that was refused whole, for its uses to resolve.
pub fn refused(item: TokenStream) -> TokenStream {
    match syn::parse2::<syn::Item>(empty_bodies(item, &mut |_| Some(quote!(unreachable!())))) {
        Ok(syn::Item::Mod(syn::ItemMod { content: None, .. })) | Err(_) => TokenStream::new(),
        Ok(item) => quote!(#[allow(warnings)] #item),
    }
}

fn empty_bodies(rust: TokenStream, replacement: &mut dyn FnMut(&Group) -> Option<TokenStream>) -> TokenStream {
    let mut in_signature = false;
    let repair = |token: TokenTree| match &token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => match std::mem::take(&mut in_signature) {
            true => {
                replacement(group).map_or(token.clone(), |code| tokens::regroup(group, quote!(#![allow(unused)] #code)))
            }
            false => tokens::regroup(group, empty_bodies(group.stream(), replacement)),
        },
        _ => {
            in_signature = is_word(Some(&token), "fn") || (in_signature && !is_punct(Some(&token), ';'));
            token
        }
    };
    rust.into_iter().map(repair).collect()
}
