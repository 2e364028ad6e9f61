//! `late(…)`: the function stays as it is, and a copy with the marked signature is split.

use super::macros::held_value;
use crate::items::options::Late;
use crate::items::Definitions;
use crate::syntax::markers::{is_marker_name, is_staged_attribute};
use crate::util::error::Errors;
use crate::util::names;
use crate::util::tokens::{self, is_path_separator, is_punct};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned, ToTokens};
use syn::parse::Parser;
use syn::{FnArg, Pat, ReturnType, Type};

/// The function as its callers had it.
pub fn plain_function(mut function: syn::ItemFn, definitions: &Definitions) -> TokenStream {
    function.attrs.retain(|attr| !is_staged_attribute(attr));
    if let ReturnType::Type(_, output) = &mut function.sig.output {
        **output = definitions.plain_type(output);
    }
    let function = without_markers(function.into_token_stream());
    quote!(#[allow(dead_code)] #function)
}

fn without_markers(rust: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in rust {
        let TokenTree::Group(group) = &token else {
            output.push(token);
            continue;
        };
        match &output[..] {
            [.., TokenTree::Ident(name), bang] if is_marker_name(&name.to_string()) && is_punct(Some(bang), '!') => {
                let operand = operand(name, group);
                output.truncate(output.len() - 2);
                while output.len() >= 2 && is_path_separator(&output[output.len() - 2..]) {
                    output.truncate(output.len() - 2);
                    if matches!(output.last(), Some(TokenTree::Ident(name)) if syn::parse2::<syn::Path>(quote!(#name)).is_ok())
                    {
                        output.pop();
                    }
                }
                output.push(operand);
            }
            _ => output.push(tokens::regroup(group, without_markers(group.stream()))),
        }
    }
    output.into_iter().collect()
}

/// What stands for `marker!(inside)`. Its brackets are the macro's, so no lint finds them needless.
fn operand(marker: &Ident, inside: &Group) -> TokenTree {
    let (span, rust) = (names::at(inside.span()), without_markers(inside.stream()));
    let (delimiter, rust) = match held_value.parse2(rust.clone()) {
        Ok((value, Some(ty))) if marker == "hold" && matches!(ty, Type::Reference(_)) => {
            (Delimiter::Parenthesis, quote_spanned!(span=> ::core::convert::identity::<#ty>(#value)))
        }
        Ok((value, _)) if inside.delimiter() != Delimiter::Brace => (Delimiter::Parenthesis, value.into_token_stream()),
        _ => (Delimiter::Brace, rust),
    };
    tokens::group(delimiter, span, rust)
}

/// Puts the late parameters and the result in `Next`.
pub fn mark_signature(signature: &mut syn::Signature, late: &Late, definitions: &Definitions, errors: &mut Errors) {
    let mut names: Vec<Ident> = Vec::new();
    for input in &mut signature.inputs {
        let FnArg::Typed(param) = input else { continue };
        let Pat::Ident(name) = &*param.pat else { continue };
        names.push(name.ident.clone());
        if late.parameters.contains(&name.ident) {
            make_late(&mut param.ty);
        }
    }
    for unknown in late.parameters.iter().filter(|name| !names.contains(name)) {
        let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
        errors.report(
            unknown,
            format!("`{}` has no parameter `{unknown}`", signature.ident),
            format!("its parameters are {}", names.join(", ")),
        );
    }
    match &mut signature.output {
        ReturnType::Type(_, output) if !definitions.mentions_mixed(output.to_token_stream()) => make_late(output),
        _ => {}
    }
}

fn make_late(written: &mut Type) {
    let span = names::at(tokens::first_span(&written.to_token_stream()));
    *written = syn::parse_quote_spanned!(span=> ::staged::Next<#written>);
}
