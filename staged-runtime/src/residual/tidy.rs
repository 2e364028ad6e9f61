//! Removes the parentheses, blocks and labels that filling templates leaves behind. No step changes the order of drops.
//!
//! Templates write two things for this pass, and both are right as they stand where it cannot reach, in a macro:
//! `match () { () => arm }` is an arm that stage 1 chose, and what follows `let () = ();` can go if it is unreachable.

use super::names::any_token;
use super::syntax::{self, bare_block, block_expr, block_leaves_nothing, into_statements, leaves_nothing, take};
use proc_macro2::TokenTree;
use std::prelude::rust_2021::*;
use std::vec;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, Expr, Ident, Lifetime, Pat, Stmt, Token};

pub fn expression(expr: &mut Expr) {
    Tidy.visit_expr_mut(expr);
}

/// An arm that is the whole of a function's body needs nothing to end its temporaries.
pub fn function_body(body: &mut Expr) {
    while let Some([Stmt::Expr(only, None)]) = bare_block(body).map(Vec::as_mut_slice) {
        let Some(arm) = chosen(only) else { break };
        *body = block_expr(into_statements(take(arm)));
    }
    expression(body);
}

/// The body of an arm that stage 1 chose.
fn chosen(expr: &mut Expr) -> Option<&mut Expr> {
    let Expr::Match(choice) = expr else { return None };
    match choice.arms.as_mut_slice() {
        [arm] if is_unit(&choice.expr) && is_unit_pattern(&arm.pat) => Some(&mut arm.body),
        _ => None,
    }
}

struct Tidy;

impl VisitMut for Tidy {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            // Printing puts back those that are needed.
            Expr::Paren(inside) if inside.attrs.is_empty() => *expr = take(&mut inside.expr),
            Expr::Block(block) => drop_needless_label(block),
            _ => {
                if let Some(arm) = chosen(expr) {
                    *expr = enclosed(take(arm));
                }
            }
        }
        operands(expr);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        visit_mut::visit_block_mut(self, block);
        statements(&mut block.stmts);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        syntax::visit_arguments(call, self);
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

fn is_unit(expr: &Expr) -> bool {
    matches!(expr, Expr::Tuple(tuple) if tuple.elems.is_empty())
}

fn is_unit_pattern(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Tuple(tuple) if tuple.elems.is_empty())
}

/// An arm's temporaries end with it, but a block's would last until the end of the statement around it.
fn enclosed(body: Expr) -> Expr {
    let mut stmts = into_statements(body);
    if !block_leaves_nothing(&stmts) {
        let mut body = block_expr(stmts);
        unwrap_initializer(&mut body);
        stmts = vec![syntax::initialized(parse_quote!(let value;), body), Stmt::Expr(parse_quote!(value), None)];
    }
    block_expr(stmts)
}

fn drop_needless_label(labelled: &mut syn::ExprBlock) {
    let Some(label) = labelled.label.as_ref().map(|label| label.name.clone()) else { return };
    let stmts = &mut labelled.block.stmts;
    if let Some(Stmt::Expr(Expr::Break(last), _)) = stmts.last_mut() {
        if last.label.as_ref() == Some(&label) && last.expr.as_deref().is_none_or(leaves_nothing) {
            let value = last.expr.take().map(|value| Stmt::Expr(*value, None));
            stmts.pop();
            stmts.extend(value);
        }
    }
    let mut search = LabelSearch { label, is_found: false };
    search.visit_block_mut(&mut labelled.block);
    labelled.label.take_if(|_| !search.is_found);
}

struct LabelSearch {
    label: Lifetime,
    is_found: bool,
}

impl VisitMut for LabelSearch {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        self.is_found |= *lifetime == self.label;
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let is_label = |token: &TokenTree| matches!(token, TokenTree::Ident(name) if *name == self.label.ident);
        self.is_found |= any_token(call.tokens.clone(), &is_label);
    }
}

/// Unwraps the blocks directly inside `expr`.
pub fn operands(expr: &mut Expr) {
    match expr {
        Expr::Binary(binary) if syntax::is_arithmetic(&binary.op) => {
            unwrap_value(&mut binary.left);
            unwrap_value(&mut binary.right);
        }
        Expr::Binary(syn::ExprBinary { left, right, .. }) | Expr::Assign(syn::ExprAssign { left, right, .. }) => {
            unwrap_operand(left);
            unwrap_operand(right);
        }
        Expr::MethodCall(call) => std::iter::once(&mut *call.receiver).chain(&mut call.args).for_each(unwrap_operand),
        Expr::Call(syn::ExprCall { args: parts, .. })
        | Expr::Tuple(syn::ExprTuple { elems: parts, .. })
        | Expr::Array(syn::ExprArray { elems: parts, .. }) => parts.iter_mut().for_each(unwrap_operand),
        Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr: part, .. })
        | Expr::Cast(syn::ExprCast { expr: part, .. }) => unwrap_operand(part),
        Expr::Unary(syn::ExprUnary { expr: part, .. })
        | Expr::If(syn::ExprIf { cond: part, .. })
        | Expr::Index(syn::ExprIndex { index: part, .. }) => unwrap_value(part),
        Expr::Closure(syn::ExprClosure { output: syn::ReturnType::Default, body, .. }) => unwrap_value(body),
        Expr::Match(choice) => choice.arms.iter_mut().for_each(|arm| unwrap_value(&mut arm.body)),
        Expr::Break(syn::ExprBreak { expr: Some(value), .. }) => {
            unwrap_value(value);
            // The parser warns that `break 'label { … }` looks like a labelled block, whatever lints are allowed.
            if matches!(**value, Expr::Block(_) | Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_)) {
                let (attrs, paren_token) = Default::default();
                **value = Expr::Paren(syn::ExprParen { attrs, paren_token, expr: Box::new(take(value)) });
            }
        }
        Expr::Return(syn::ExprReturn { expr: Some(value), .. }) => {
            unwrap_value(value);
            let jumps = matches!(**value, Expr::Break(_) | Expr::Continue(_) | Expr::Return(_));
            if jumps || bare_block(value).is_some_and(|stmts| syntax::ends_in_jump(stmts)) {
                *expr = take(value);
            }
        }
        _ => {}
    }
}

/// `{ value }` as `value`, where the value is moved either way.
pub fn unwrap_value(expr: &mut Expr) {
    if let Some([Stmt::Expr(value, None)]) = bare_block(expr).map(Vec::as_mut_slice) {
        if leaves_nothing(value) {
            *expr = take(value);
        }
    }
}

/// `{ value }` as `value`, for a `let` that moves it into a variable. There the temporaries end alike.
pub fn unwrap_initializer(expr: &mut Expr) {
    if let Some([Stmt::Expr(value, None)]) = bare_block(expr).map(Vec::as_mut_slice) {
        *expr = take(value);
    }
}

/// The same as `unwrap_value`, where a place might only be borrowed.
fn unwrap_operand(expr: &mut Expr) {
    if bare_block(expr).is_some_and(|stmts| syntax::tail(stmts).is_some_and(|tail| !syntax::is_place(tail))) {
        unwrap_value(expr);
    }
}

/// Merges the blocks that are directly among `stmts`.
pub fn statements(stmts: &mut Vec<Stmt>) {
    let count = stmts.len();
    let mut rest = std::mem::take(stmts).into_iter().enumerate();
    while let Some((index, mut stmt)) = rest.next() {
        let is_last = index + 1 == count;
        match &mut stmt {
            Stmt::Local(syn::Local { pat, init: Some(init), .. }) if is_unit_pattern(pat) && is_unit(&init.expr) => {
                if syntax::ends_in_jump(stmts) {
                    let items = rest.by_ref().map(|(_, stmt)| stmt).filter(|stmt| matches!(stmt, Stmt::Item(_)));
                    stmts.splice(0..0, items);
                }
            }
            Stmt::Local(syn::Local { attrs, pat, init, .. }) => {
                attrs.retain(|attr| !is_spared_anyway(attr));
                match (init, pat) {
                    (Some(init), Pat::Ident(syn::PatIdent { by_ref: None, subpat: None, .. }))
                        if init.diverge.is_none() =>
                    {
                        unwrap_initializer(&mut init.expr)
                    }
                    (Some(init), _) => unwrap_operand(&mut init.expr),
                    (None, _) => {}
                }
                stmts.push(stmt);
            }
            Stmt::Expr(expr, semicolon) => {
                let is_tail = is_last && semicolon.is_none();
                if is_unit(expr) && !is_tail {
                    continue;
                }
                match bare_block(expr).filter(|inner| can_merge(inner, is_last, is_tail)) {
                    Some(inner) => {
                        if !is_tail {
                            end_with_semicolon(inner);
                        }
                        stmts.append(inner);
                    }
                    None => stmts.push(stmt),
                }
            }
            _ => stmts.push(stmt),
        }
    }
}

/// The whole function allows these lints.
fn is_spared_anyway(attr: &syn::Attribute) -> bool {
    let lints = attr.parse_args_with(Punctuated::<Ident, Token![,]>::parse_terminated);
    attr.path().is_ident("allow")
        && lints.is_ok_and(|lints| lints.iter().all(|lint| lint.to_string().starts_with("unused")))
}

fn can_merge(inner: &[Stmt], is_last: bool, is_tail: bool) -> bool {
    let has_variables = inner.iter().any(|stmt| matches!(stmt, Stmt::Local(_)));
    let may_have_items = inner.iter().any(|stmt| match stmt {
        Stmt::Item(_) => true,
        Stmt::Macro(call) => !syntax::is_plain_macro(&call.mac),
        _ => false,
    });
    let has_value =
        matches!(inner.last(), Some(Stmt::Expr(_, None) | Stmt::Macro(syn::StmtMacro { semi_token: None, .. })));
    !may_have_items && (!has_variables || is_tail || (is_last && !has_value))
}

fn end_with_semicolon(stmts: &mut [Stmt]) {
    if let Some(Stmt::Expr(_, semicolon) | Stmt::Macro(syn::StmtMacro { semi_token: semicolon, .. })) = stmts.last_mut()
    {
        semicolon.get_or_insert_default();
    }
}
