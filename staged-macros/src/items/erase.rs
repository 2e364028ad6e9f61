//! Types as the plain function has them.

use super::Definitions;
use crate::util::tokens::{self, is_path_separator, is_punct, is_word};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, ToTokens};

/// The name that a mixed type has where its `Next`s are erased.
pub fn plain_name(name: &Ident) -> Ident {
    format_ident!("{}Unsplit", name, span = name.span())
}

/// Reads `Next<T>` as `T`, and each mixed type as its plain twin.
pub fn erase_types(rust: TokenStream, definitions: &Definitions) -> TokenStream {
    tokens::replace_names(erase_next(rust), &|name, _| {
        definitions.is_mixed_name(name).then(|| plain_name(name).into_token_stream())
    })
}

fn erase_next(rust: TokenStream) -> TokenStream {
    let input: Vec<TokenTree> = rust.into_iter().collect();
    let mut output: Vec<TokenTree> = Vec::new();
    // For each open `<`, whether it is a `Next`'s.
    let mut open: Vec<bool> = Vec::new();
    for (index, token) in input.iter().enumerate() {
        let previous = index.checked_sub(1).and_then(|at| input.get(at));
        match token {
            TokenTree::Group(group) => output.push(tokens::regroup(group, erase_next(group.stream()))),
            _ if is_punct(Some(token), '<') && is_word(previous, "Next") => {
                output.pop();
                while output.len() >= 2 && is_path_separator(&output[output.len() - 2..]) {
                    output.truncate(output.len() - 2);
                    if matches!(output.last(), Some(TokenTree::Ident(name)) if name != "mut") {
                        output.pop();
                    }
                }
                open.push(true);
            }
            _ if is_punct(Some(token), '<') && !open.is_empty() => {
                open.push(false);
                output.push(token.clone());
            }
            _ if is_punct(Some(token), '>') && !is_punct(previous, '-') && open.pop() == Some(true) => {}
            _ => output.push(token.clone()),
        }
    }
    output.into_iter().collect()
}
