//! Lets `prettyplease` lay out code that has markers.

use crate::syntax::markers::{is_marker_name, split_held_type};
use crate::util::tokens::{self, is_punct};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

/// A letter that looks like `!`. `prettyplease` lays out the arguments of a call, but not those of a macro.
const BANG: char = '\u{1c3}';
/// `hold!(value: Type)` is disguised as `hold!(value, TYPED as Type)`.
const TYPED: &str = "\u{1c2}";

/// `rust` with each marker disguised as a call, for [`restore`] to undo once it is printed.
pub fn disguise(rust: TokenStream) -> TokenStream {
    let all: Vec<TokenTree> = rust.into_iter().collect();
    let (mut rest, mut output) = (all.as_slice(), Vec::new());
    while let [first, after @ ..] = rest {
        rest = after;
        match (first, after) {
            (TokenTree::Ident(name), [bang, TokenTree::Group(inside), ..])
                if is_marker_name(&name.to_string())
                    && is_punct(Some(bang), '!')
                    && inside.delimiter() == Delimiter::Parenthesis =>
            {
                let (value, ty) = split_held_type(name, inside.stream());
                if syn::parse2::<syn::Expr>(value.clone()).is_err() {
                    output.push(first.clone());
                    continue;
                }
                rest = &after[2..];
                let (value, typed, ty) = (disguise(value), Ident::new(TYPED, name.span()), ty.into_iter());
                output.push(Ident::new(&format!("{name}{BANG}"), name.span()).into());
                output.push(tokens::regroup(inside, quote!(#value #(, #typed as #ty)*)));
            }
            (TokenTree::Group(group), _) => output.push(tokens::regroup(group, disguise(group.stream()))),
            _ => output.push(first.clone()),
        }
    }
    output.into_iter().collect()
}

pub fn restore(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let indent = |line: &str| line.len() - line.trim_start().len();
    // A marker takes no trailing comma.
    let closes_marker = |at: usize| {
        let closing = lines.get(at).filter(|line| line.trim_start().starts_with(')'));
        let opening = closing.and_then(|closing| lines[..at].iter().rfind(|line| indent(line) <= indent(closing)));
        opening.is_some_and(|line| line.ends_with(&format!("{BANG}(")))
    };
    let trimmed = lines
        .iter()
        .enumerate()
        .map(|(at, line)| if closes_marker(at + 1) { line.trim_end_matches(',') } else { line });
    let text = trimmed.collect::<Vec<_>>().join("\n").replace(BANG, "!");
    let joined = text.split(TYPED).map(str::to_owned).reduce(|before, after| {
        let ty = after.trim_start().strip_prefix("as").unwrap_or_default().trim_start();
        format!("{}: {ty}", before.trim_end().trim_end_matches(','))
    });
    joined.unwrap_or_default()
}
