//! Puts the body of a closure in the place of its call.

use super::results::{successes, Passing};
use crate::syntax::builder::{holes, Builder};
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Block, Closure, Jump, Kind, Node, Pattern, TargetId};
use crate::util::names;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Writes the loops that iterator and `Option` methods stand for, with their closures inlined.
pub struct Inliner<'s> {
    pub build: Builder<'s>,
    parts: Vec<Node>,
    patterns: Vec<Pattern>,
    /// The closures whose bodies are now blocks that keep their `return`s.
    pub fallible: Vec<TargetId>,
}

/// What a closure's body gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Yield {
    Value,
    /// An `Option` or `Result` whose failure fails the function.
    Success,
}

impl<'s> Inliner<'s> {
    pub fn new(build: Builder<'s>) -> Self {
        Inliner { build, parts: Vec::new(), patterns: Vec::new(), fallible: Vec::new() }
    }

    pub fn part(&mut self, part: &Node) -> Ident {
        self.parts.push(part.clone());
        hole(self.parts.len() - 1)
    }

    pub fn pattern(&mut self, pattern: &Pattern) -> Ident {
        self.patterns.push(pattern.clone());
        hole(self.patterns.len() - 1)
    }

    /// A call of `function`, which is usually a closure literal, on `arguments`.
    pub fn apply(&mut self, function: &Node, arguments: &[TokenStream], gives: Yield) -> TokenStream {
        let function = function.unwrapped();
        let closure = match &function.kind {
            Kind::Closure(closure) if closure.params.len() == arguments.len() => closure,
            _ => {
                let (callee, question) = (self.part(function), (gives == Yield::Success).then(|| quote!(?)));
                return quote!(#callee(#(#arguments),*) #question);
            }
        };
        let bindings = closure.params.iter().zip(arguments).map(|(pattern, argument)| {
            let bound = self.pattern(pattern);
            quote!(let #bound = #argument;)
        });
        let bindings: TokenStream = bindings.collect();
        let body = self.body(closure, function.body(), gives);
        let body = self.part(&body);
        quote!({ #bindings #body })
    }

    fn body(&mut self, closure: &Closure, body: &Node, gives: Yield) -> Node {
        let target = closure.target;
        let leaves = body.any(&|expr| matches!(expr.kind, Kind::Try(to) | Kind::Jump(Jump::Break(to)) if to == target));
        let [inside] = holes();
        let (body, ground) = match gives {
            Yield::Value => (body.clone(), quote!((|| #inside)())),
            Yield::Success => {
                self.fallible.push(target);
                (successes(&mut self.build, body, target, Passing::Converted), quote!({ #inside }))
            }
        };
        if !leaves {
            return body;
        }
        let block = Block { target: Some(target), unsafety: None, braces: names::at(body.span) };
        self.build.symbols.node(Kind::Block(block), Template::new(ground), vec![body.clone()], body.span)
    }

    /// `consume` for each item of `iterator`, with any `map`s at its end fused into the loop.
    pub fn each(
        &mut self,
        iterator: &Node,
        last: Yield,
        setup: &TokenStream,
        consume: &mut dyn FnMut(&mut Self, TokenStream) -> TokenStream,
        result: &TokenStream,
    ) -> TokenStream {
        let (source, item, steps) = self.steps(iterator, last);
        let (items, consume) = (self.build.symbols.fresh("items"), consume(self, quote!(#item)));
        quote!(match #source { #items => { #setup for #item in #items { #steps #consume; } #result } })
    }

    /// The same, as the loop alone.
    pub fn fused(
        &mut self,
        iterator: &Node,
        consume: &mut dyn FnMut(&mut Self, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (source, item, steps) = self.steps(iterator, Yield::Value);
        let consume = consume(self, quote!(#item));
        quote!(for #item in #source { #steps #consume })
    }

    /// What `iterator` maps over, a name for its item, and the statements that map that item.
    fn steps(&mut self, iterator: &Node, last: Yield) -> (Ident, Ident, TokenStream) {
        let (mut source, mut maps) = (iterator.unwrapped(), Vec::new());
        while let (true, [inner, function]) = (source.is_method("map"), source.parts.as_slice()) {
            maps.push(function);
            source = inner.unwrapped();
        }
        let (source, item) = (self.part(source), self.build.symbols.fresh("item"));
        let steps = maps.iter().enumerate().rev().map(|(index, function)| {
            let mapped = self.apply(function, &[quote!(#item)], if index == 0 { last } else { Yield::Value });
            quote!(let #item = #mapped;)
        });
        let steps = steps.collect();
        (source, item, steps)
    }

    pub fn finish(&mut self, rust: TokenStream) -> Node {
        self.build.splice(rust, &self.parts, &self.patterns)
    }
}
