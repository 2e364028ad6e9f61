//! Searches and edits on raw tokens.

use crate::util::names;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use std::collections::HashSet;

pub fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

pub fn is_word(token: Option<&TokenTree>, wanted: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == wanted)
}

/// Whether `tokens` starts with `::`.
pub fn is_path_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(first), second, ..]
        if first.as_char() == ':' && first.spacing() == Spacing::Joint && is_punct(Some(second), ':'))
}

pub fn group(delimiter: Delimiter, span: Span, inside: TokenStream) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group.into()
}

/// `like`, with other contents.
pub fn regroup(like: &Group, inside: TokenStream) -> TokenTree {
    group(like.delimiter(), like.span(), inside)
}

pub fn first_span(tokens: &TokenStream) -> Span {
    tokens.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}

/// Every name in `tokens`, in order, lifetimes with their apostrophe.
pub fn word_list(tokens: TokenStream) -> Vec<String> {
    fn collect(tokens: TokenStream, found: &mut Vec<String>) {
        let mut previous = None;
        for token in tokens {
            match &token {
                TokenTree::Group(group) => collect(group.stream(), found),
                TokenTree::Ident(ident) if is_punct(previous.as_ref(), '\'') => found.push(format!("'{ident}")),
                TokenTree::Ident(ident) => found.push(names::plain(ident)),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
            previous = Some(token);
        }
    }
    let mut found = Vec::new();
    collect(tokens, &mut found);
    found
}

pub fn words(tokens: TokenStream) -> HashSet<String> {
    word_list(tokens).into_iter().collect()
}

/// Replaces names that start a path. `replacement` is also given the tokens after the name.
pub fn replace_names(
    tokens: TokenStream,
    replacement: &dyn Fn(&Ident, &[TokenTree]) -> Option<TokenStream>,
) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut output = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let qualified = index >= 2
            && is_path_separator(&tokens[index - 2..])
            && !(index >= 3 && is_word(tokens.get(index - 3), "self"));
        let lifetime = index >= 1 && is_punct(tokens.get(index - 1), '\'');
        match token {
            TokenTree::Group(group) => output.extend([regroup(group, replace_names(group.stream(), replacement))]),
            TokenTree::Ident(ident) if !qualified && !lifetime => {
                output.extend(replacement(ident, &tokens[index + 1..]).unwrap_or_else(|| token.clone().into()));
            }
            _ => output.extend([token.clone()]),
        }
    }
    output
}

/// Renames lifetimes, all named with their apostrophe. A reference's `'_` is left out.
pub fn replace_lifetimes(tokens: TokenStream, replacement: &dyn Fn(&str) -> Option<String>) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => output.push(regroup(&group, replace_lifetimes(group.stream(), replacement))),
            TokenTree::Ident(ident) if is_punct(output.last(), '\'') => match replacement(&format!("'{ident}")) {
                Some(name) if name == "'_" && is_punct(output.iter().rev().nth(1), '&') => drop(output.pop()),
                Some(name) => output.push(Ident::new(&name[1..], ident.span()).into()),
                None => output.push(ident.into()),
            },
            other => output.push(other),
        }
    }
    output.into_iter().collect()
}

pub fn elide_lifetimes(tokens: TokenStream) -> TokenStream {
    let bound = higher_ranked_lifetimes(tokens.clone());
    replace_lifetimes(tokens, &|name| (name != "'static" && !bound.contains(name)).then(|| "'_".to_owned()))
}

/// The lifetimes that a `for<…>` in `tokens` introduces.
fn higher_ranked_lifetimes(tokens: TokenStream) -> HashSet<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut found = HashSet::new();
    for (index, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            found.extend(higher_ranked_lifetimes(group.stream()));
        } else if is_word(Some(token), "for") {
            let binder = tokens[index + 1..].iter().take_while(|token| !is_punct(Some(token), '>'));
            found.extend(words(binder.cloned().collect()));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::quote;

    #[test]
    fn eliding_keeps_static_and_higher_ranked_lifetimes() {
        let elided = elide_lifetimes(quote!((&'a str, Cow<'a, str>, &'static u8, for<'b> fn(&'b u8))));
        assert_eq!(elided.to_string(), quote!((&str, Cow<'_, str>, &'static u8, for<'b> fn(&'b u8))).to_string());
    }
}
