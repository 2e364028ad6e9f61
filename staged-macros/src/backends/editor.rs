//! What rust-analyzer gets in place of the split.
//!
//! It completes every name of an expansion, whatever its hygiene, and none in code that the expansion leaves out. So it
//! is given only what a user can name, and each body once, with its markers erased token by token: that works for a
//! half-typed body too.

use super::unsplit;
use crate::emit::{self, mixed};
use crate::items::erase_types;
use crate::plan::program::{Program, Unit};
use crate::syntax::markers::without_markers;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

/// Whether this process is rust-analyzer's server for macros, whose expansions are never compiled.
pub fn is_asking() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

/// The plain functions come first, since a token is completed where it first occurs.
pub fn items(program: &Program) -> TokenStream {
    let source = program.source;
    let marked = program.units.iter().filter(|unit| unit.function.options.late.is_none());
    let mut output: TokenStream = marked.map(plain_function).collect();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Compiled;
    use crate::util::tokens;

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
