//! Branches, loops and closures: the constructs that open scopes and that jumps can leave.

use super::body::{hole_expr, Lowerer, Refutable};
use super::scope::Construct;
use crate::syntax::template;
use crate::syntax::tree::{Closure, Header, Kind, Node, Pattern};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use std::mem;
use std::rc::Rc;
use syn::{Expr, Pat};

impl Lowerer<'_> {
    /// A chain of `else if` is one node, so its length is not depth.
    pub(super) fn if_chain(&mut self, mut link: syn::ExprIf) -> Node {
        let (mut rust, mut parts) = (TokenStream::new(), Vec::new());
        loop {
            let mark = self.scope.mark();
            self.part(&mut link.cond, &mut parts);
            let block = self.block_part(link.then_branch, &mut parts);
            self.scope.rewind(mark);
            let syn::ExprIf { attrs, if_token, cond, else_branch, .. } = link;
            rust.extend(quote!(#(#attrs)* #if_token #cond #block));
            let Some((else_token, mut otherwise)) = else_branch else { break };
            else_token.to_tokens(&mut rust);
            if let Expr::If(next) = *otherwise {
                link = next;
            } else {
                self.part(&mut otherwise, &mut parts);
                otherwise.to_tokens(&mut rust);
                break;
            }
        }
        self.node(Kind::If, rust, parts)
    }

    pub(super) fn match_arms(&mut self, choice: syn::ExprMatch) -> Node {
        let syn::ExprMatch { attrs, match_token, mut expr, brace_token, arms } = choice;
        let mut parts = Vec::new();
        self.part(&mut expr, &mut parts);
        parts.extend(arms.into_iter().map(|arm| self.arm(arm)));
        let holes = (1..parts.len()).map(template::hole);
        let outer = attrs.iter().filter(|attr| matches!(attr.style, syn::AttrStyle::Outer));
        let rust = quote_spanned!(brace_token.span.join()=> #(#outer)* #match_token #expr { #(#holes)* });
        self.node(Kind::Match, rust, parts)
    }

    fn arm(&mut self, arm: syn::Arm) -> Node {
        let syn::Arm { attrs, pat, fat_arrow_token, mut body, comma } = arm;
        let mark = self.scope.mark();
        let mut parts = Vec::new();
        let (pattern, head) = self.guarded_pattern(pat, &mut parts);
        self.part(&mut body, &mut parts);
        self.scope.rewind(mark);
        let comma = comma.unwrap_or_default();
        let rust = quote!(#(#attrs)* #head #fat_arrow_token #body #comma);
        self.node(Kind::Arm(Rc::new(pattern), attrs.into()), rust, parts)
    }

    pub(super) fn guarded_pattern(&mut self, mut written: Pat, parts: &mut Vec<Node>) -> (Pattern, TokenStream) {
        let Pat::Guard(mut guarded) = written else {
            return (self.pattern(&mut written, Refutable::Yes), written.to_token_stream());
        };
        let pattern = self.pattern(&mut guarded.pat, Refutable::Yes);
        self.part(&mut guarded.guard, parts);
        let syn::PatGuard { pat, if_token, guard, .. } = guarded;
        (pattern, quote!(#pat #if_token #guard))
    }

    pub(super) fn repetition(&mut self, expr: Expr) -> Node {
        let (mark, target, mut parts) = (self.scope.mark(), self.symbols.new_target(), Vec::new());
        let (header, head, body) = match expr {
            Expr::Loop(syn::ExprLoop { attrs, label, loop_token, body }) => {
                self.scope.enter(target, Construct::Loop, label.as_ref());
                (Header::Forever, quote!(#(#attrs)* #label #loop_token), body)
            }
            Expr::While(syn::ExprWhile { attrs, label, while_token, mut cond, body }) => {
                self.scope.enter(target, Construct::Loop, label.as_ref());
                self.part(&mut cond, &mut parts);
                (Header::While, quote!(#(#attrs)* #label #while_token #cond), body)
            }
            Expr::ForLoop(syn::ExprForLoop { attrs, label, for_token, mut pat, in_token, mut expr, body }) => {
                self.part(&mut expr, &mut parts);
                self.scope.enter(target, Construct::Loop, label.as_ref());
                let header = Header::For(Rc::new(self.pattern(&mut pat, Refutable::No)));
                (header, quote!(#(#attrs)* #label #for_token #pat #in_token #expr), body)
            }
            other => return self.operation(Box::new(other)),
        };
        let body = self.block_part(body, &mut parts);
        self.scope.rewind(mark);
        self.node(Kind::Loop(target, header), quote!(#head #body), parts)
    }

    pub(super) fn deferred(&mut self, expr: Expr) -> Node {
        let (head, block) = match expr {
            Expr::Async(syn::ExprAsync { async_token, capture, block, .. }) => (quote!(#async_token #capture), block),
            Expr::Const(syn::ExprConst { const_token, block, .. }) => (quote!(#const_token), block),
            other => return self.operation(Box::new(other)),
        };
        let (mark, target, mut parts) = (self.scope.mark(), self.symbols.new_target(), Vec::new());
        self.scope.enter(target, Construct::Frame(self.stage), None);
        let body = self.block_part(block, &mut parts);
        self.scope.rewind(mark);
        self.node(Kind::Deferred(target), quote!(#head #body), parts)
    }

    pub(super) fn closure(&mut self, closure: &mut syn::ExprClosure) -> (Node, Closure) {
        let (mark, target) = (self.scope.mark(), self.symbols.new_target());
        self.scope.enter(target, Construct::Frame(self.stage), None);
        let params = closure.inputs.iter_mut().map(|input| self.pattern(input, Refutable::No)).collect();
        let body = self.expr(mem::replace(&mut closure.body, hole_expr(0)));
        self.scope.rewind(mark);
        let output = match &closure.output {
            syn::ReturnType::Default => None,
            syn::ReturnType::Type(_, written) => Some((**written).clone()),
        };
        (body, Closure { target, capture: closure.capture, params, output })
    }
}
