//! Builds nodes from quoted Rust.

use super::body;
use crate::syntax::builder::{holes, Builder};
use crate::syntax::template::Template;
use crate::syntax::tree::{Kind, Macro, Node, Pattern};
use crate::util::names;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

impl Builder<'_> {
    /// Lowers `rust`, in which `hole(n)` stands for `parts[n]`, or as a pattern for `patterns[n]`.
    pub fn splice(&mut self, rust: TokenStream, parts: &[Node], patterns: &[Pattern]) -> Node {
        body::spliced(self.symbols, rust, parts, patterns).unwrap_or_else(|error| {
            let (span, message) = (error.span(), Template::new(error.into_compile_error()));
            self.symbols.node(Kind::Macro(Macro::Constant), message, Vec::new(), span)
        })
    }

    pub fn deref(&mut self, reference: Node) -> Node {
        let ([value], reference) = (holes(), self.operand(reference));
        self.splice(quote_spanned!(names::at(reference.span)=> *#value), &[reference], &[])
    }

    pub fn method(&mut self, receiver: Node, name: &str) -> Node {
        let ([value], span, receiver) = (holes(), names::at(receiver.span), self.operand(receiver));
        let name = Ident::new(name, span);
        self.splice(quote_spanned!(span=> #value.#name()), &[receiver], &[])
    }

    pub fn unit(&mut self, span: Span) -> Node {
        self.splice(quote_spanned!(names::at(span)=> ()), &[], &[])
    }
}
