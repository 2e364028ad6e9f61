//! Rewrites of stage-2 code that keep what the plain function shows of itself.

use crate::syntax::builder::{holes, Builder};
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Expr, Kind, Mutability, Node};
use crate::util::{names, tokens};
use proc_macro2::TokenTree;
use quote::{quote, quote_spanned, ToTokens};
use std::rc::Rc;

/// `place = value` is `match value { v => place = v }`, whose parts are in the order that they run.
pub fn value_first(build: &mut Builder, assignment: &Node) -> Node {
    let (span, [value, rest]) = (names::at(assignment.span), holes());
    let computed = build.fresh("value", span, Mutability::Shared);
    let parts = vec![assignment.left().clone(), build.variable(computed, span)];
    let store = build.symbols.node(assignment.kind.clone(), assignment.template.clone(), parts, assignment.span);
    let pattern = build.pattern(&[computed]);
    build.splice(
        quote_spanned!(span=> match #value { #value => #rest }),
        &[assignment.right().clone(), store],
        &[pattern],
    )
}

/// An `assert!` that gives `complaint` whatever its condition has become.
pub fn with_complaint(assertion: &Node, complaint: &str) -> Node {
    let mut rust: Vec<TokenTree> = assertion.template.fill_with(&[hole(0).into_token_stream()]).into_iter().collect();
    if let (Some(TokenTree::Group(arguments)), Kind::Macro(_)) = (rust.pop(), &assertion.kind) {
        let (condition, text) = (hole(0), complaint.replace('{', "{{").replace('}', "}}"));
        rust.push(tokens::regroup(&arguments, quote!(#condition, #text)));
    }
    let (kind, parts) = (assertion.kind.clone(), assertion.parts.clone());
    Rc::new(Expr {
        id: assertion.id,
        kind,
        template: Template::new(rust.into_iter().collect()),
        parts,
        span: assertion.span,
    })
}
