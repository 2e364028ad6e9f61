//! The body of an `infer` function, with the markers that were inferred.

use crate::syntax::markers::is_marker_name;
use crate::util::tokens::{self, is_punct};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// A letter that looks like `!`. `prettyplease` lays out the arguments of a call, but not those of a macro.
const BANG: char = '\u{1c3}';

/// `rust` with each marker disguised as a call, for [`restore`] to undo once it is printed.
pub fn disguise(rust: TokenStream) -> TokenStream {
    let all: Vec<TokenTree> = rust.into_iter().collect();
    let (mut rest, mut output) = (all.as_slice(), Vec::new());
    while let [first, after @ ..] = rest {
        rest = after;
        output.push(match (first, after) {
            (TokenTree::Ident(name), [bang, TokenTree::Group(inside), ..])
                if is_marker_name(&name.to_string())
                    && is_punct(Some(bang), '!')
                    && inside.delimiter() == Delimiter::Parenthesis
                    && syn::parse2::<syn::Expr>(inside.stream()).is_ok() =>
            {
                rest = &after[1..];
                Ident::new(&format!("{name}{BANG}"), name.span()).into()
            }
            (TokenTree::Group(group), _) => tokens::regroup(group, disguise(group.stream())),
            _ => first.clone(),
        });
    }
    output.into_iter().collect()
}

pub fn restore(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    // A marker takes no trailing comma.
    let closes = |at: usize| lines.get(at).is_some_and(|line| line.trim_start().starts_with(')'));
    let trimmed =
        lines.iter().enumerate().map(|(at, line)| if closes(at + 1) { line.trim_end_matches(',') } else { line });
    trimmed.collect::<Vec<_>>().join("\n").replace(BANG, "!")
}
