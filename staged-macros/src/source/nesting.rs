//! Refuses input that the parser could not recurse through.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const DEEPEST_BRACKETS: usize = 128;
/// Operators and `else`s nest without brackets.
const LONGEST_CHAIN: usize = 1024;

pub fn check(item: &TokenStream) -> syn::Result<()> {
    let mut pending = vec![(item.clone(), 0, 0)];
    while let Some((tokens, depth, outer_chain)) = pending.pop() {
        let (mut operators, mut elses) = (outer_chain, 0);
        for token in tokens {
            match &token {
                TokenTree::Group(group) if depth == DEEPEST_BRACKETS => {
                    return Err(too_deep(
                        group.span_open(),
                        &format!("brackets are nested more than {DEEPEST_BRACKETS} deep"),
                    ));
                }
                TokenTree::Group(group) => {
                    pending.push((group.stream(), depth + 1, operators));
                    if group.delimiter() == Delimiter::Brace {
                        operators = outer_chain;
                    }
                }
                TokenTree::Punct(punct) if punct.as_char() == ';' => (operators, elses) = (outer_chain, 0),
                TokenTree::Punct(punct) if matches!(punct.as_char(), ',' | '#') => operators = outer_chain,
                TokenTree::Punct(_) => operators += 1,
                TokenTree::Ident(word) if word == "else" => elses += 1,
                TokenTree::Ident(word) if word == "return" || word == "break" => operators += 1,
                TokenTree::Ident(_) | TokenTree::Literal(_) => {}
            }
            if operators.max(elses) > LONGEST_CHAIN {
                return Err(too_deep(
                    token.span(),
                    &format!("more than {LONGEST_CHAIN} operators or `else`s are chained"),
                ));
            }
        }
    }
    Ok(())
}

fn too_deep(span: proc_macro2::Span, problem: &str) -> syn::Error {
    syn::Error::new(span, format!("{problem} here, which is past the limit of `#[staged]`\nhelp: name some parts with `let`, or move them to a function"))
}
