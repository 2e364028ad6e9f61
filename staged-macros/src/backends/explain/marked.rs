//! A `late` function as marked code, which can stand in its place.

use super::{markers, print};
use crate::items::options::Memo;
use crate::plan::program::Unit;
use crate::syntax::builder::rebuilt;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{self, Kind, Node};
use crate::util::token_key::same_tokens;
use crate::util::tokens::{self, is_path_separator};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt};

/// `body` is the one that inference has marked.
pub fn function(unit: &Unit, body: &Node) -> String {
    let (function, mut signature) = (unit.function, unit.function.written.clone());
    for (input, pattern) in signature.inputs.iter_mut().zip(&unit.tree.params) {
        if let syn::FnArg::Typed(param) = input {
            *param.pat = pattern.syntax.clone();
        }
    }
    let attrs = function.attrs.iter().map(|attr| syn::Attribute { style: syn::AttrStyle::Outer, ..attr.clone() });
    let (options, vis, body) = (options(unit), &function.vis, with_held_types(unit, body));
    // A parameter that stands for a pattern is `mut` in case one of its variables is.
    let allow = (!same_tokens(&signature, &function.written)).then(|| quote!(#[allow(unused_mut)]));
    let rust = quote!(#[staged(#(#options),*)] #allow #(#attrs)* #vis #signature #body);
    let rust = markers::disguise(with_public_paths(rust, &unit.runtime));
    markers::restore(&print::items(rust, |file| Unwrap.visit_file_mut(file)))
}

fn options(unit: &Unit) -> Vec<TokenStream> {
    let options = &unit.function.options;
    let mut all = vec![quote!(unsplit)];
    all.extend(options.memo.as_ref().filter(|_| unit.group.is_recursive()).map(memo));
    let flags = [(&options.owned, quote!(owned)), (&options.tail, quote!(tail)), (&options.residual, quote!(residual))];
    all.extend(flags.into_iter().filter(|(given, _)| given.is_some()).map(|(_, word)| word));
    all.push(quote!(explain));
    all.extend(options.alias.iter().map(|alias| quote!(alias = #alias)));
    all.extend(options.krate.iter().map(|path| quote!(crate = #path)));
    all
}

fn memo(memo: &Memo) -> TokenStream {
    let (limit, usual) = (&memo.limit, Memo::new(memo.keyword.clone()).limit);
    let settings = [
        (!same_tokens(limit, &usual)).then(|| quote!(limit = #limit)),
        memo.by_address.as_ref().map(|_| quote!(by_address)),
        memo.generalize.as_ref().map(|_| quote!(generalize)),
    ];
    match settings.into_iter().flatten().collect::<Vec<_>>().as_slice() {
        [] => quote!(memo),
        settings => quote!(memo(#(#settings),*)),
    }
}

/// Inference tells the checker the type of each hold. Pasted code must say it, unless a parameter or a cast does.
fn with_held_types(unit: &Unit, expr: &Node) -> Node {
    let parts = expr.parts.iter().map(|part| with_held_types(unit, part)).collect();
    let Some(ty) = unsaid_type(unit, expr) else { return rebuilt(expr, parts) };
    let value = hole(0);
    Node::new(tree::Expr {
        template: Template::new(quote!(hold!(#value: #ty))),
        parts,
        kind: expr.kind.clone(),
        ..**expr
    })
}

fn unsaid_type(unit: &Unit, expr: &Node) -> Option<TokenStream> {
    let Kind::Hold(None) = expr.kind else { return None };
    let (operand, signature) = (expr.operand(), &unit.function.signature);
    let hold = unit.holds.values().find(|hold| hold.origin == expr.id)?;
    let is_parameter =
        unit.tree.params.iter().any(|param| param.as_variable().is_some_and(|id| operand.as_variable() == Some(id)));
    if is_parameter || matches!(operand.kind, Kind::Cast(_)) || !hold.ty.is_nameable() {
        return None;
    }
    let is_made_up = |name: &str| name == "'held" || signature.elided.iter().any(|own| own.to_string() == name);
    Some(tokens::replace_lifetimes(unit.printer().ground(&hold.ty), &|name| is_made_up(name).then(|| "'_".to_owned())))
}

/// Names std's items as a user would, rather than through the `runtime`.
fn with_public_paths(rust: TokenStream, runtime: &TokenStream) -> TokenStream {
    let length = runtime.clone().into_iter().count();
    let mut output: Vec<TokenTree> = Vec::new();
    for token in rust {
        let start = output.len().checked_sub(length + 2).filter(|_| is_path_separator(&output[output.len() - 2..]));
        match (&token, start) {
            (TokenTree::Group(group), _) => {
                output.push(tokens::regroup(group, with_public_paths(group.stream(), runtime)));
                continue;
            }
            (TokenTree::Ident(name), Some(start)) => {
                let before: TokenStream = output[start..start + length].iter().cloned().collect();
                if let Some(path) = public_path(name).filter(|_| same_tokens(&before, runtime)) {
                    output.splice(start.., path);
                    continue;
                }
            }
            _ => {}
        }
        output.push(token);
    }
    output.into_iter().collect()
}

/// What std has for the runtime's item `name`.
fn public_path(name: &Ident) -> Option<TokenStream> {
    Some(match name.to_string().as_str() {
        "Box" | "String" | "Vec" | "Option" | "Some" | "None" | "Ok" | "Err" | "drop" => quote!(#name),
        "Clone" | "Default" | "From" | "Fn" | "IntoIterator" | "Iterator" | "PartialEq" => quote!(#name),
        "Result" => quote!(core::result::#name),
        "Ordering" => quote!(core::cmp::#name),
        "Range" | "RangeInclusive" => quote!(core::ops::#name),
        "identity" => quote!(core::convert::#name),
        "replace" => quote!(core::mem::#name),
        "unreachable" => quote!(#name!),
        _ => return None,
    })
}

/// Removes brackets that change nothing. The printer puts back the parentheses that are needed.
struct Unwrap;

impl VisitMut for Unwrap {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::Paren(around) if around.attrs.is_empty() => *expr = (*around.expr).clone(),
            _ => {}
        }
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        visit_mut::visit_block_mut(self, block);
        if let [Stmt::Expr(Expr::Block(inner), None)] = block.stmts.as_slice() {
            if inner.label.is_none() && inner.attrs.is_empty() {
                block.stmts = inner.block.stmts.clone();
            }
        }
    }
}
