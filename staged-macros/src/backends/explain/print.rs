//! Formats tokens with `prettyplease`, or gives them as they are where it cannot.

use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use std::panic::{catch_unwind, AssertUnwindSafe};

/// The items in `rust`, after `edit`, with a blank line between them.
pub fn items(rust: TokenStream, edit: impl FnOnce(&mut syn::File)) -> String {
    let Ok(mut file) = syn::parse2::<syn::File>(rust.clone()) else { return rust.to_string() };
    edit(&mut file);
    let each = std::mem::take(&mut file.items).into_iter().map(|item| {
        let alone = syn::File { items: vec![item], ..file.clone() };
        unparse(&alone).unwrap_or_else(|| alone.to_token_stream().to_string())
    });
    each.map(|text| space_functions(text.trim_end())).collect::<Vec<_>>().join("\n\n")
}

/// An expression on one line.
pub fn expression(rust: &TokenStream, edit: impl FnOnce(&mut syn::File)) -> String {
    between(quote!(const _: () = #rust;), edit, ("const _: () = ", ";")).unwrap_or_else(|| rust.to_string())
}

/// A pattern, with its guard if it has one, on one line.
pub fn pattern(rust: &TokenStream, edit: impl FnOnce(&mut syn::File)) -> String {
    between(quote!(const _: () = match x { #rust => {} };), edit, ("const _: () = match x { ", " => {} };"))
        .unwrap_or_else(|| rust.to_string())
}

fn between(item: TokenStream, edit: impl FnOnce(&mut syn::File), (before, after): (&str, &str)) -> Option<String> {
    let mut file = syn::parse2(item).ok()?;
    edit(&mut file);
    Some(one_line(&unparse(&file)?).strip_prefix(before)?.strip_suffix(after)?.to_owned())
}

/// `prettyplease` panics on syntax that it does not know, such as a malformed `macro_rules!`.
fn unparse(file: &syn::File) -> Option<String> {
    catch_unwind(AssertUnwindSafe(|| prettyplease::unparse(file))).ok()
}

fn one_line(text: &str) -> String {
    let mut joined = String::new();
    for line in text.lines().map(str::trim) {
        if line.starts_with([')', ']', '}']) && joined.ends_with(',') {
            joined.pop();
        }
        if !(joined.is_empty() || joined.ends_with(['(', '[']) || line.starts_with([')', ']', '.'])) {
            joined.push(' ');
        }
        joined.push_str(line);
    }
    joined
}

/// `prettyplease` leaves no line between the functions of an `impl` block.
fn space_functions(item: &str) -> String {
    let starts = ["fn ", "pub", "const "];
    starts.iter().fold(item.to_owned(), |text, start| {
        text.replace(&format!("\n    }}\n    {start}"), &format!("\n    }}\n\n    {start}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_that_cannot_be_formatted_spares_its_neighbours() {
        let text = items(
            quote!(
                fn odd() {
                    macro_rules! m { 1 2 }
                }
                fn even() {
                    2
                }
            ),
            |_| {},
        );
        assert_eq!(text, "fn odd () { macro_rules ! m { 1 2 } }\n\nfn even() {\n    2\n}");
    }

    #[test]
    fn a_long_expression_is_joined_into_one_line() {
        let source = "first_long_receiver.first_long_method(first_long_argument, second_long_argument, \
                      third_long_argument, fourth_long_argument, fifth_long_argument).is_empty()";
        assert_eq!(expression(&source.parse().unwrap(), |_| {}), source);
    }
}
