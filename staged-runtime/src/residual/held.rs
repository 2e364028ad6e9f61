//! Held values. None is rebuilt on a call: it is a literal, a static, or a static that is built on its first use.

use super::names::Names;
use super::syntax::{self, is_primitive};
use super::{tidy, DEEPEST_VALUE};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use std::collections::HashMap;
use std::ops::Deref;
use std::panic;
use std::prelude::rust_2021::*;
use std::vec;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, Expr, Item, Lit, Type, UnOp};

#[derive(Debug)]
pub struct Lifted {
    pub source: String,
    pub threads: Threads,
}

/// Which threads can use one value of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threads {
    All,
    One,
}

/// `Probe(value).threads()` finds its own method if the bounds hold, and that of its `Deref` target if not.
#[derive(Debug)]
pub struct Probe<'a, T>(pub &'a T);

impl<T: Send + Sync> Probe<'_, T> {
    pub fn threads(&self) -> Threads {
        Threads::All
    }
}

impl<T> Deref for Probe<'_, T> {
    type Target = Threads;

    fn deref(&self) -> &Threads {
        &Threads::One
    }
}

impl Threads {
    pub fn threads(&self) -> Threads {
        *self
    }
}

#[derive(Default)]
pub struct Statics {
    /// By the text of the type and of the value.
    places: HashMap<(String, String), TokenStream>,
    pub items: Vec<Item>,
}

impl Statics {
    /// An operand for the value. A borrow of it is `'static`.
    pub fn place(&mut self, ty: &TokenStream, lifted: &Lifted, names: &mut Names) -> TokenStream {
        let source = &lifted.source;
        let key = (ty.to_string(), source.to_owned());
        if let Some(place) = self.places.get(&key) {
            return place.clone();
        }
        let (mut value, ty): (Expr, Type) = (parse(source), parse_quote!(#ty));
        tidy::expression(&mut value);
        let place = match &value {
            Expr::Lit(literal) if has_own_type(&literal.lit) => quote!(#value),
            Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), expr, .. }) if matches!(&**expr, Expr::Lit(it) if has_own_type(&it.lit)) =>
            {
                quote!((#value))
            }
            Expr::Path(_) if is_primitive(&ty) => quote!(#value),
            _ => self.declare(&names.numbered("HELD"), &ty, value, lifted.threads),
        };
        self.places.insert(key, place.clone());
        place
    }

    fn declare(&mut self, name: &Ident, ty: &Type, mut value: Expr, threads: Threads) -> TokenStream {
        let is_constant = is_constant(&value);
        OutliveTheInitializer.visit_expr_mut(&mut value);
        if threads == Threads::One {
            let leaked = quote!(::std::boxed::Box::leak(::std::boxed::Box::new(#value)));
            self.items.push(parse_quote!(::std::thread_local! { static #name: &'static #ty = #leaked; }));
            quote!((*#name.with(|held| *held)))
        } else if is_constant {
            self.items.push(parse_quote!(static #name: #ty = #value;));
            quote!(#name)
        } else {
            let lazy = quote!(::std::sync::LazyLock);
            self.items.push(parse_quote!(static #name: #lazy<#ty> = #lazy::new(|| -> #ty { #value });));
            quote!((*#name))
        }
    }
}

fn has_own_type(literal: &Lit) -> bool {
    matches!(literal, Lit::Str(_) | Lit::Char(_) | Lit::Bool(_)) || !literal.suffix().is_empty()
}

fn parse(source: &str) -> Expr {
    let not_rust = |error: &dyn std::fmt::Display| -> ! {
        panic!("`Lift::lift` must return a Rust expression, but it returned `{source}`: {error}")
    };
    let tokens: TokenStream = source.parse().unwrap_or_else(|error| not_rust(&error));
    assert!(
        depth(tokens.clone()) <= DEEPEST_VALUE,
        "a held value is nested more than {DEEPEST_VALUE} brackets deep, which is the limit for `residual`: \
         hold it in a flat form, such as a `Vec`"
    );
    syn::parse2(tokens).unwrap_or_else(|error| not_rust(&error))
}

fn depth(tokens: TokenStream) -> usize {
    let (mut deepest, mut pending) = (0, vec![(0, tokens)]);
    while let Some((depth, tokens)) = pending.pop() {
        deepest = deepest.max(depth);
        pending.extend(tokens.into_iter().filter_map(|token| match token {
            TokenTree::Group(group) => Some((depth + 1, group.stream())),
            _ => None,
        }));
    }
    deepest
}

fn is_constant(value: &Expr) -> bool {
    match value {
        Expr::Lit(_) | Expr::Path(_) | Expr::Const(_) => true,
        Expr::Unary(negated) => matches!((negated.op, &*negated.expr), (UnOp::Neg(_), Expr::Lit(_))),
        Expr::Reference(syn::ExprReference { expr, .. }) | Expr::Cast(syn::ExprCast { expr, .. }) => is_constant(expr),
        Expr::Tuple(syn::ExprTuple { elems, .. }) | Expr::Array(syn::ExprArray { elems, .. }) => {
            elems.iter().all(is_constant)
        }
        Expr::Range(range) => range.start.iter().chain(&range.end).all(|end| is_constant(end)),
        Expr::Struct(value) => value.rest.is_none() && value.fields.iter().all(|field| is_constant(&field.expr)),
        Expr::Call(call) => is_constructor(&call.func) && call.args.iter().all(is_constant),
        _ => false,
    }
}

fn is_constructor(callee: &Expr) -> bool {
    let Expr::Path(callee) = callee else { return false };
    callee.path.segments.last().is_some_and(|last| last.ident.to_string().starts_with(char::is_uppercase))
}

/// Makes each borrow of a temporary `'static`.
struct OutliveTheInitializer;

impl VisitMut for OutliveTheInitializer {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let Expr::Reference(syn::ExprReference { expr: referent, .. }) = expr else {
            return visit_mut::visit_expr_mut(self, expr);
        };
        let is_constant = is_constant(referent);
        self.visit_expr_mut(referent);
        *expr = if is_constant {
            parse_quote!(const { &(#referent) })
        } else {
            parse_quote!(&*::std::boxed::Box::leak(::std::boxed::Box::new(#referent)))
        };
        tidy::expression(expr);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        syntax::visit_arguments(call, self);
    }
}
