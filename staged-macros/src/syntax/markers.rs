//! Finds `#[staged]`, and finds or erases the markers, in code that has not been lowered.

use crate::util::names;
use crate::util::tokens::{self, is_path_separator, is_punct};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote_spanned;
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

/// `rust` with each marker's operand in its place. It goes by tokens, so the code may be half typed.
pub fn without_markers(rust: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in rust {
        let TokenTree::Group(group) = token else {
            output.push(token);
            continue;
        };
        let inside = match output.as_slice() {
            [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!') && is_marker_name(&name.to_string()) => {
                let erased = operand(name, &group);
                output.truncate(output.len() - 2);
                while output.len() >= 2 && is_path_separator(&output[output.len() - 2..]) {
                    output.truncate(output.len() - 2);
                    // A keyword such as `return` may come before a leading `::`.
                    let is_segment =
                        output.last().is_some_and(|name| syn::parse2::<syn::Path>(name.clone().into()).is_ok());
                    output.truncate(output.len() - usize::from(is_segment));
                }
                erased
            }
            _ => tokens::regroup(&group, without_markers(group.stream())),
        };
        output.push(inside);
    }
    output.into_iter().collect()
}

/// What is in the `brackets` of a marker, as one expression. Its own brackets are the macro's, so that no lint finds
/// them needless.
fn operand(marker: &Ident, brackets: &Group) -> TokenTree {
    let span = names::at(brackets.span());
    let (mut code, ty) = split_held_type(marker, without_markers(brackets.stream()));
    // The type may decide a coercion or a generic result, but a variable must stay a place.
    let is_place = |ty: &TokenStream| {
        code.clone().into_iter().count() == 1 && !is_punct(ty.clone().into_iter().next().as_ref(), '&')
    };
    if let Some(ty) = ty.filter(|ty| !is_place(ty)) {
        code = quote_spanned!(span=> ::core::convert::identity::<#ty>(#code));
    }
    let has_statements =
        brackets.delimiter() == Delimiter::Brace || code.clone().into_iter().any(|token| is_punct(Some(&token), ';'));
    let delimiter = if has_statements { Delimiter::Brace } else { Delimiter::Parenthesis };
    tokens::group(delimiter, span, code)
}

/// The code `inside` a marker, and the `Type` of `hold!(value: Type)`.
pub fn split_held_type(marker: &Ident, inside: TokenStream) -> (TokenStream, Option<TokenStream>) {
    if marker != "hold" {
        return (inside, None);
    }
    let mut code: Vec<TokenTree> = inside.into_iter().collect();
    code.truncate(code.len() - usize::from(is_punct(code.last(), ',')));
    let is_path = |at: usize| is_path_separator(&code[at..]) || is_path_separator(&code[at.saturating_sub(1)..]);
    let is_label = |at: usize| at >= 2 && is_punct(code.get(at - 2), '\'');
    let colon = (0..code.len()).rfind(|at| is_punct(code.get(*at), ':') && !is_path(*at) && !is_label(*at));
    let ty = colon.map(|colon| code.drain(colon..).skip(1).collect());
    (code.into_iter().collect(), ty)
}
