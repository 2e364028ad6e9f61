//! Takes out of generated code what only rustc needs: absolute paths, lint levels and type checks.

use crate::util::tokens::{self, is_path_separator, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, Expr, Stmt};

/// Stands for the runtime's path between [`shorten`] and [`Tidy`], so that the user's own names are left alone.
const RUNTIME: &str = "__staged_runtime";

const HINTS: [&str; 8] = ["allow", "warn", "deny", "forbid", "doc", "inline", "must_use", "automatically_derived"];

/// `rust` without the attributes that mean nothing to a reader, ready for [`Tidy`].
pub fn shorten(rust: TokenStream, runtime: &TokenStream) -> TokenStream {
    let path: Vec<String> = runtime.clone().into_iter().map(|token| token.to_string()).collect();
    shorten_path(rust, &path, &[TokenTree::Ident(Ident::new(RUNTIME, Span::call_site()))])
}

fn shorten_path(rust: TokenStream, path: &[String], short: &[TokenTree]) -> TokenStream {
    let all: Vec<TokenTree> = rust.into_iter().collect();
    let (mut rest, mut output) = (all.as_slice(), Vec::new());
    let is_spelled =
        |token: &TokenTree, text: &String| !matches!(token, TokenTree::Group(_)) && token.to_string() == *text;
    while let [first, after @ ..] = rest {
        let is_path = rest.len() > path.len() && rest.iter().zip(path).all(|(token, text)| is_spelled(token, text));
        rest = match (first, after) {
            _ if is_path && is_path_separator(&rest[path.len()..]) => {
                output.extend_from_slice(short);
                &rest[path.len() + if short.is_empty() { 2 } else { 0 }..]
            }
            (_, [TokenTree::Group(attr), after @ ..]) if is_punct(Some(first), '#') && is_hint(attr) => after,
            (TokenTree::Group(group), _) => {
                output.push(tokens::regroup(group, shorten_path(group.stream(), path, short)));
                after
            }
            _ => {
                output.push(first.clone());
                after
            }
        };
    }
    output.into_iter().collect()
}

fn is_hint(attr: &proc_macro2::Group) -> bool {
    let name = attr.stream().into_iter().next();
    attr.delimiter() == Delimiter::Bracket && HINTS.iter().any(|hint| is_word(name.as_ref(), hint))
}

/// Writes the runtime's steps as a person would.
pub struct Tidy;

impl VisitMut for Tidy {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Some(plain) = plainer(expr) {
            *expr = plain;
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        visit_mut::visit_pat_mut(self, pattern);
        match pattern {
            syn::Pat::Paren(around) if matches!(*around.pat, syn::Pat::Struct(_) | syn::Pat::TupleStruct(_)) => {
                *pattern = (*around.pat).clone();
            }
            _ => {}
        }
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        visit_mut::visit_block_mut(self, block);
        // A block that ends another drops its locals at the same point.
        while let Some(inside) = block.stmts.last().and_then(bare_block).map(|last| last.stmts.clone()) {
            block.stmts.pop();
            block.stmts.extend(inside);
        }
    }

    fn visit_expr_struct_mut(&mut self, value: &mut syn::ExprStruct) {
        let is_marker = |field: &syn::FieldValue| matches!(&field.expr, Expr::Path(path) if step_name(&path.path).is_some_and(|name| name == "PhantomData"));
        value.fields = std::mem::take(&mut value.fields).into_iter().filter(|field| !is_marker(field)).collect();
        visit_mut::visit_expr_struct_mut(self, value);
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        if step_name(path).is_some() {
            path.segments = std::mem::take(&mut path.segments).into_iter().skip(1).collect();
        }
        visit_mut::visit_path_mut(self, path);
    }

    fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
        if let (Some(qualifier), Some(_)) = (&mut ty.qself, step_name(&ty.path)) {
            qualifier.position = qualifier.position.saturating_sub(1);
        }
        visit_mut::visit_type_path_mut(self, ty);
    }

    fn visit_expr_path_mut(&mut self, value: &mut syn::ExprPath) {
        if let (Some(qualifier), Some(_)) = (&mut value.qself, step_name(&value.path)) {
            qualifier.position = qualifier.position.saturating_sub(1);
        }
        visit_mut::visit_expr_path_mut(self, value);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        use syn::punctuated::Punctuated;
        if let Ok(mut arguments) = call.parse_body_with(Punctuated::<Expr, syn::Token![,]>::parse_terminated) {
            for argument in &mut arguments {
                // A macro may need its argument to be one token tree.
                self.visit_expr_mut(if let Expr::Paren(around) = argument { &mut around.expr } else { argument });
            }
            call.tokens = arguments.into_token_stream();
        }
        call.tokens = shorten_path(call.tokens.clone(), &[RUNTIME.to_owned()], &[]);
        self.visit_path_mut(&mut call.path);
    }
}

fn bare_block(statement: &Stmt) -> Option<&syn::Block> {
    match statement {
        Stmt::Expr(Expr::Block(inner), None) if inner.label.is_none() && inner.attrs.is_empty() => Some(&inner.block),
        _ => None,
    }
}

/// The rest of a path into the runtime, such as `Vec::push`.
fn step_name(path: &syn::Path) -> Option<String> {
    let mut names = path.segments.iter().map(|segment| segment.ident.to_string());
    (names.next()? == RUNTIME).then(|| names.collect::<Vec<_>>().join("::"))
}

/// One step towards what a person would write. The printer puts back the parentheses that are needed.
fn plainer(expr: &Expr) -> Option<Expr> {
    let call = match expr {
        Expr::Paren(around) if around.attrs.is_empty() => return Some((*around.expr).clone()),
        Expr::Block(only) if only.label.is_none() && only.attrs.is_empty() => {
            return match only.block.stmts.as_slice() {
                [Stmt::Expr(inside @ Expr::Block(_), None)] => Some(inside.clone()),
                _ => None,
            }
        }
        Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr: operand, .. }) => {
            let Expr::Paren(around) = &**operand else { return None };
            return if let Expr::Reference(borrow) = &*around.expr { Some((*borrow.expr).clone()) } else { None };
        }
        Expr::Path(syn::ExprPath { qself: Some(syn::QSelf { ty, position: 0, .. }), path, .. }) => {
            return syn::parse2(quote!(#ty #path)).ok().filter(|plain| matches!(plain, Expr::Path(_)))
        }
        Expr::Call(call) => call,
        _ => return None,
    };
    let Expr::Path(function) = &*call.func else { return None };
    let arguments: Vec<&Expr> = call.args.iter().collect();
    let method = |receiver: &Expr, rest: TokenStream| {
        let receiver = if let Expr::Reference(borrow) = receiver { &borrow.expr } else { receiver };
        syn::parse2(quote!((#receiver).#rest)).ok()
    };
    match (step_name(&function.path)?.as_str(), arguments.as_slice()) {
        ("held" | "identity", [value]) => Some((*value).clone()),
        ("in_own_frame", [Expr::Closure(work)]) => Some((*work.body).clone()),
        ("unreachable", []) => Some(parse_quote!(unreachable!())),
        ("Clone::clone", [value]) => method(value, quote!(clone())),
        ("copied", [reference]) => syn::parse2(quote!((#reference).to_owned())).ok(),
        ("Vec::push", [list, entry]) => method(list, quote!(push(#entry))),
        ("Option::iter", [last]) => method(last, quote!(iter())),
        ("IntoIterator::into_iter", [entries]) => method(entries, quote!(into_iter())),
        ("filled", [field]) => method(field, quote!(take().unwrap())),
        ("reached", [rest]) => method(rest, quote!(as_ref().unwrap())),
        ("next_entry", [entries]) => method(entries, quote!(next().unwrap())),
        ("leaves_variable", [_]) => Some(parse_quote!(the_next_macro_leaves_a_variable())),
        ("needs_drop", [witness]) => {
            let local = tokens::word_list(witness.to_token_stream()).pop()?;
            syn::parse_str(&format!("needs_drop(&{local})")).ok()
        }
        _ => None,
    }
}
