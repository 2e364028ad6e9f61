//! Names the parts of a boundary in the words of the user's source.

use super::print;
use super::tidy::{shorten, Tidy};
use crate::check::term::{Branch, Call, Form, Hold, Loop, LoopHead, Style, Term};
use crate::plan::program::Unit;
use crate::plan::shape::RegionId;
use crate::syntax::tree::Node;
use crate::util::token_key::same_tokens;
use crate::util::tokens::is_word;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::visit_mut::{self, VisitMut};

const LONGEST: usize = 60;

#[derive(Clone, Copy)]
pub struct Captions<'a>(pub &'a Unit<'a>);

impl Captions<'_> {
    pub fn expression(self, rust: impl ToTokens) -> String {
        cut(print::expression(&shorten(rust.to_token_stream(), &self.0.runtime), unmark))
    }

    pub fn pattern(self, rust: impl ToTokens) -> String {
        cut(print::pattern(&shorten(rust.to_token_stream(), &self.0.runtime), unmark))
    }

    /// What is held, such as `pattern[matched]`.
    pub fn held(self, hold: &Hold) -> String {
        written(&hold.value).map_or_else(|| hold.name.clone(), |value| self.expression(value))
    }

    /// The call with its arguments.
    pub fn call(self, call: &Call) -> String {
        self.0.ancestry.node(call.origin).map_or_else(|| format!("{}(…)", call.name), |node| self.expression(node))
    }

    /// The first line of a stage-1 loop.
    pub fn header(self, repeated: &Loop) -> String {
        match &repeated.header {
            LoopHead::Forever => "loop".to_owned(),
            LoopHead::While(condition) => format!("while {}", self.expression(condition)),
            LoopHead::For { pattern, iterator, .. } => {
                let items = written(iterator).map_or_else(|| "…".to_owned(), |items| self.iterated(repeated, items));
                format!("for {} in {items}", self.pattern(pattern))
            }
        }
    }

    /// `fold` and its kin become `match source { items => for item in items … }`, and the user wrote only `source`.
    fn iterated(self, repeated: &Loop, items: &Node) -> String {
        if items.as_variable().is_none() {
            return self.expression(items);
        }
        let mut source = items;
        self.0.body.term.visit(&mut |term| {
            let Form::Branch(branch) = &term.form else { return };
            let ([arm], Some(head)) = (branch.arms.as_slice(), written(&branch.head)) else { return };
            if same_tokens(&arm.source, items) && has_loop(&arm.body, repeated) {
                source = head;
            }
        });
        self.expression(source)
    }

    /// What stage 1 found, for each decision on the way to `region`.
    pub fn decisions(self, region: RegionId) -> Vec<String> {
        self.0.shape.decisions_before(region).into_iter().map(|(branch, arm)| self.decision(branch, arm)).collect()
    }

    /// What stage 1 found, when it took arm number `index`.
    pub fn decision(self, branch: &Branch, index: usize) -> String {
        let condition = |index: usize| {
            let mut source = branch.arms[index].source.clone().into_iter();
            is_word(source.next().as_ref(), "if").then(|| source.collect::<TokenStream>())
        };
        let matched = |verb: &str, index: usize| {
            let pattern = self.pattern(&branch.arms[index].source);
            match written(&branch.head) {
                Some(head) => format!("{} {verb} {pattern}", self.expression(head)),
                None => format!("{verb} {pattern}"),
            }
        };
        match (branch.style, condition(0), condition(index)) {
            (Style::LetElse, ..) => matched(if index == 0 { "is not" } else { "is" }, 1),
            (_, None, _) => matched("is", index),
            (_, _, Some(own)) => self.expression(own),
            (_, Some(only), None) if branch.arms.len() == 2 => self.negation(&only),
            _ => "else".to_owned(),
        }
    }

    pub fn negation(self, condition: &TokenStream) -> String {
        use syn::{BinOp, Expr, UnOp};
        match syn::parse2(condition.clone()) {
            Ok(Expr::Binary(syn::ExprBinary { left, op: BinOp::Eq(_), right, .. })) => {
                self.expression(quote!(#left != #right))
            }
            Ok(Expr::Binary(syn::ExprBinary { left, op: BinOp::Ne(_), right, .. })) => {
                self.expression(quote!(#left == #right))
            }
            Ok(Expr::Unary(syn::ExprUnary { op: UnOp::Not(_), expr, .. })) => self.expression(expr),
            Ok(Expr::Let(test)) => format!("{} is not {}", self.expression(test.expr), self.pattern(test.pat)),
            _ => self.expression(quote!(!(#condition))),
        }
    }
}

/// The stage-1 code of `term`, if it is the user's own.
fn written(term: &Term) -> Option<&Node> {
    match &term.form {
        Form::Ground(node, _) => Some(node),
        _ => None,
    }
}

fn has_loop(term: &Term, wanted: &Loop) -> bool {
    matches!(&term.form, Form::Loop(repeated) if repeated.site == wanted.site)
        || term.form.children().into_iter().any(|child| has_loop(child, wanted))
}

fn cut(text: String) -> String {
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text,
    }
}

/// A caption reads as the plain function does.
fn unmark(file: &mut syn::File) {
    struct Unmark;
    impl VisitMut for Unmark {
        fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
            while let Some(operand) = marked(expr) {
                *expr = operand;
            }
            visit_mut::visit_expr_mut(self, expr);
        }
    }
    Unmark.visit_file_mut(file);
    Tidy.visit_file_mut(file);
}

fn marked(expr: &syn::Expr) -> Option<syn::Expr> {
    let syn::Expr::Macro(syn::ExprMacro { mac, .. }) = expr else { return None };
    let operand = |input: syn::parse::ParseStream| {
        let value = input.parse()?;
        if input.parse::<Option<syn::Token![:]>>()?.is_some() {
            input.parse::<syn::Type>()?;
        }
        Ok(value)
    };
    crate::syntax::markers::is_marker_name(&mac.path.segments.last()?.ident.to_string())
        .then(|| mac.parse_body_with(operand).ok())?
}
