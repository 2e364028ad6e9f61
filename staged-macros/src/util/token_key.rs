//! Compares tokens one by one, whatever their spans and spacing.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;

/// Equal for equal tokens, and fit to be a map's key.
#[derive(PartialEq, Eq, Hash)]
pub struct TokenKey(Vec<Atom>);

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    Name(Ident),
    Mark(char),
    Literal(String),
    Open(u8),
    Close,
}

impl TokenKey {
    pub fn of(rust: &dyn ToTokens) -> Self {
        let mut key = TokenKey(Vec::new());
        key.add(rust.to_token_stream());
        key
    }

    fn add(&mut self, rust: TokenStream) {
        for token in rust {
            match token {
                TokenTree::Ident(name) => self.0.push(Atom::Name(name)),
                TokenTree::Punct(mark) => self.0.push(Atom::Mark(mark.as_char())),
                TokenTree::Literal(literal) => self.0.push(Atom::Literal(literal.to_string())),
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => self.add(group.stream()),
                TokenTree::Group(group) => {
                    self.0.push(Atom::Open(group.delimiter() as u8));
                    self.add(group.stream());
                    self.0.push(Atom::Close);
                }
            }
        }
    }
}

pub fn same_tokens(left: &dyn ToTokens, right: &dyn ToTokens) -> bool {
    TokenKey::of(left) == TokenKey::of(right)
}
