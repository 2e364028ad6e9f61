//! Refuses input that the parser could not recurse through.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const DEEPEST_BRACKETS: usize = 128;
/// Operators and `else`s nest without brackets.
const LONGEST_CHAIN: usize = 1024;

/// What costs the parser as much stack as a bracket does.
#[derive(Default)]
struct Open {
    /// The `<` of generic arguments.
    angles: usize,
    /// A run of `&`, `return`, `match` and the like.
    prefixes: usize,
    after_type_name: bool,
}

impl Open {
    fn advance(&mut self, token: &TokenTree) {
        let text = if let TokenTree::Group(_) = token { String::new() } else { token.to_string() };
        match text.as_str() {
            "<" => self.angles += usize::from(self.after_type_name),
            ">" => self.angles = self.angles.saturating_sub(1),
            ";" | "if" => self.angles = 0,
            _ => {}
        }
        let is_prefix = ["&", "mut", "return", "break", "match", "if"].contains(&text.as_str());
        self.prefixes = if is_prefix { self.prefixes + 1 } else { 0 };
        self.after_type_name = text.starts_with(char::is_uppercase) && text.contains(char::is_lowercase);
    }
}

pub fn check(item: &TokenStream) -> syn::Result<()> {
    let mut pending = vec![(item.clone(), 0, 0)];
    while let Some((tokens, depth, outer_chain)) = pending.pop() {
        let (mut operators, mut elses) = (outer_chain, 0);
        let mut open = Open::default();
        for token in tokens {
            open.advance(&token);
            let depth = depth + open.angles + open.prefixes + usize::from(matches!(token, TokenTree::Group(_)));
            if depth > DEEPEST_BRACKETS {
                return Err(too_deep(token.span(), &format!("brackets are nested more than {DEEPEST_BRACKETS} deep")));
            }
            match &token {
                TokenTree::Group(group) => {
                    pending.push((group.stream(), depth, operators));
                    if group.delimiter() == Delimiter::Brace {
                        operators = outer_chain;
                    }
                }
                TokenTree::Punct(punct) if punct.as_char() == ';' => (operators, elses) = (outer_chain, 0),
                TokenTree::Punct(punct) if matches!(punct.as_char(), ',' | '#') => operators = outer_chain,
                TokenTree::Punct(_) => operators += 1,
                TokenTree::Ident(word) if word == "else" => elses += 1,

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
