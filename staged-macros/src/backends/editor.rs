//! What rust-analyzer gets in place of the split.
//!
//! It completes every name of an expansion, whatever its hygiene, and none in code that the expansion leaves out. So it
//! is given only what a user can name, and each body once, with its markers erased token by token: that works for a
//! half-typed body too.

use super::unsplit;
use crate::emit::{self, mixed};
use crate::items::erase_types;
use crate::plan::program::{Program, Unit};
use crate::syntax::markers::is_marker_name;
use crate::util::tokens::{self, is_path_separator, is_punct};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{quote, ToTokens};

/// Whether this process is rust-analyzer's server for macros, whose expansions are never compiled.
pub fn is_asking() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

/// The plain functions come first, since a token is completed where it first occurs.
pub fn items(program: &Program) -> TokenStream {
    let source = program.source;
    let mut output: TokenStream = program.units.iter().map(plain_function).collect();
    for item in &source.items {
        output.extend(emit::other_item(source, item));
        if mixed::is_mixed_type(item, &source.definitions) {
            unsplit::data(item, &source.definitions).to_tokens(&mut output);
        }
    }
    output.extend(program.units.iter().map(|unit| emit::outline(program, unit)));
    #[cfg(feature = "explain")]
    output.extend(super::explain::items(program, emit::Bodies::Outline));
    #[cfg(feature = "residual")]
    output.extend(super::residual::items(program, emit::Bodies::Outline));
    output
}

fn plain_function(unit: &Unit) -> TokenStream {
    let (function, runtime) = (unit.function, &unit.runtime);
    let (vis, signature, mut body) =
        (&function.vis, &function.written, without_markers(function.body.to_token_stream()));
    if function.signature.output.failure.is_some() {
        // The two stages return different types, so the body is given one that the editor cannot tell.
        body = quote!({ let _ = || -> <() as #runtime::Method<0, ()>>::Boundary #body; #runtime::unreachable() });
    }
    let plain = erase_types(quote!(#vis #signature #body), &unit.source.definitions);
    unsplit::in_its_block(unit, quote!(#[allow(warnings)] #plain))
}

fn without_markers(rust: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in rust {
        let TokenTree::Group(group) = token else {
            output.push(token);
            continue;
        };
        let inside = match output.as_slice() {
            [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!') && is_marker_name(&name.to_string()) => {
                let erased = marked_code(&name.to_string(), &group);
                output.truncate(output.len() - 2);
                while output.len() >= 2 && is_path_separator(&output[output.len() - 2..]) {
                    output.truncate(output.len() - 2);
                    if let Some(TokenTree::Ident(_)) = output.last() {
                        output.pop();
                    }
                }
                erased
            }
            _ => tokens::regroup(&group, without_markers(group.stream())),
        };
        output.push(inside);
    }
    output.into_iter().collect()
}

/// What is in the `brackets` of a marker, as one expression.
fn marked_code(marker: &str, brackets: &Group) -> TokenTree {
    let mut code: Vec<TokenTree> = without_markers(brackets.stream()).into_iter().collect();
    if marker == "hold" {
        let is_path = |at: usize| is_path_separator(&code[at..]) || is_path_separator(&code[at.saturating_sub(1)..]);
        let annotation = (0..code.len()).find(|at| is_punct(code.get(*at), ':') && !is_path(*at));
        code.truncate(annotation.unwrap_or(code.len()));
    }
    let has_statements =
        brackets.delimiter() == Delimiter::Brace || code.iter().any(|token| is_punct(Some(token), ';'));
    let delimiter = if has_statements { Delimiter::Brace } else { Delimiter::Parenthesis };
    tokens::group(delimiter, brackets.span(), code.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Compiled;

    #[test]
    fn a_half_typed_body_is_there_once_without_its_markers() {
        let checked = Compiled::new(quote!(
            fn f(n: u8, x: Next<u8>) -> Next<u8> {
                staged::next!(hold!(n: u8) + prev!(x).)
            }
        ));
        let text = items(&checked.program()).to_string();
        assert_eq!(text.matches(&quote!(((n) + (x).)).to_string()).count(), 1, "{text}");
    }

    #[test]
    fn only_the_names_for_users_are_declared() {
        let checked = Compiled::valid(quote!(
            fn f(n: u8) -> Next<u8> {
                if n == 0 {
                    next!(0)
                } else {
                    next!(hold!(n) + prev!(f(n - 1)))
                }
            }
        ));
        let words = tokens::words(items(&checked.program()));
        assert!(["FBoundary", "stage1", "stage2", "specialize"].iter().all(|name| words.contains(*name)));
        for generated in ["held_n", "data", "root", "nodes", "build", "run", "into_closure", "FBoundaryNode"] {
            assert!(!words.contains(generated), "{generated}");
        }
    }
}
