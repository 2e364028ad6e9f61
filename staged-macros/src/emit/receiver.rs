//! Finds the function's own `self` and `Self` in generated code. An item inside the body has others.

use crate::util::names;
use crate::util::tokens::{self, is_path_separator, is_punct};
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

/// Replaces the variable `self`, which cannot be bound anew, by `name`.
pub fn rename(rust: TokenStream, name: &Ident) -> TokenStream {
    replace(rust, "self", &|own, after| {
        let renamed = Ident::new(&name.to_string(), names::at(own.span()));
        (!is_path_separator(after)).then(|| TokenTree::Ident(renamed).into())
    })
}

/// Replaces `keyword` outside nested items. `replacement` is also given the tokens after it.
pub fn replace(
    rust: TokenStream,
    keyword: &str,
    replacement: &dyn Fn(&Ident, &[TokenTree]) -> Option<TokenStream>,
) -> TokenStream {
    let (all, mut output): (Vec<TokenTree>, Vec<TokenTree>) = (rust.into_iter().collect(), Vec::new());
    let mut rest = all.as_slice();
    while let [first, after @ ..] = rest {
        if let Some((item, after)) = item_length(rest).map(|length| rest.split_at(length)) {
            output.extend_from_slice(item);
            rest = after;
            continue;
        }
        match first {
            TokenTree::Group(group) => {
                output.push(tokens::regroup(group, replace(group.stream(), keyword, replacement)))
            }
            TokenTree::Ident(name) if name == keyword && !names_format_argument(&output, name, after) => {
                output.extend(replacement(name, after).unwrap_or_else(|| first.clone().into()));
            }
            _ => output.push(first.clone()),
        }
        rest = after;
    }
    output.into_iter().collect()
}

/// Whether `name` stands as in `format!("{name}", name = …)`.
fn names_format_argument(before: &[TokenTree], name: &Ident, after: &[TokenTree]) -> bool {
    let mentions = |token: &TokenTree| matches!(token, TokenTree::Literal(text) if text.to_string().contains(&format!("{{{name}")));
    let is_assigned = matches!(after.first(), Some(TokenTree::Punct(sign)) if sign.as_char() == '=' && sign.spacing() == Spacing::Alone);
    is_assigned && is_punct(before.last(), ',') && before.iter().any(mentions)
}

/// How many tokens make the item that `rust` starts with. It goes by keywords, since the item may be a macro's argument.
fn item_length(rust: &[TokenTree]) -> Option<usize> {
    let [TokenTree::Ident(keyword), second, ..] = rust else { return None };
    let is_end = |token: &TokenTree| is_punct(Some(token), ';');
    match (keyword.to_string().as_str(), second) {
        ("use", _) if !is_punct(Some(second), '<') => rust.iter().position(is_end),
        ("pub", TokenTree::Group(_)) => Some(2),
        ("impl", _) | ("fn" | "trait" | "struct" | "enum" | "mod", TokenTree::Ident(_)) => {
            let is_body = |at: &usize| {
                let is_argument = is_punct(rust.get(at + 1), '>') || is_punct(rust.get(at + 1), ',');
                matches!(&rust[*at], TokenTree::Group(group) if group.delimiter() == Delimiter::Brace) && !is_argument
            };
            Some((0..rust.len()).find(|at| is_end(&rust[*at]) || is_body(at))? + 1)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::quote;

    #[test]
    fn module_paths_and_nested_items_keep_their_self() {
        let others = quote!(use fmt::{self, Write}; impl Row<{ 1 }> { pub(self) fn get(&self) { self.0 } });
        let renamed = rename(quote!(#others self::f(self.x)), &names::local("this"));
        assert_eq!(renamed.to_string(), quote!(#others self::f(this.x)).to_string());
    }
}
