//! One stage's code for a term, as statements and a value, before it is fitted into its surroundings.

use crate::plan::shape::FieldId;
use crate::syntax::template::Filler;
use crate::util::tokens;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;

#[derive(Default)]
pub struct Fragment {
    pub lines: Vec<Line>,
    pub value: Option<Value>,
    /// The user's braces, if the lines declare something that must stay inside them.
    pub scope: Option<Span>,
}

pub enum Line {
    Rust(TokenStream),
    /// A statement that brings a name into scope.
    Declaration(TokenStream),
    /// `variable = value;`, which can become the field's `let`.
    Write {
        field: FieldId,
        variable: TokenStream,
        value: TokenStream,
    },
}

pub struct Value {
    pub rust: TokenStream,
    pub kind: ValueKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    /// The user's own expression, in its own place.
    Written,
    /// The user's own expression, out of its marker.
    Moved,
    Generated,
    /// An `if`, `match`, loop or block of type `()`, or of the type that its use needs.
    Control,
    /// It does nothing, so it can be left out.
    Inert,
}

impl Line {
    fn into_rust(self) -> TokenStream {
        match self {
            Line::Rust(rust) | Line::Declaration(rust) => rust,
            Line::Write { variable, value, .. } => quote!(#variable = #value;),
        }
    }
}

impl Fragment {
    pub(super) fn value(rust: TokenStream, kind: ValueKind) -> Self {
        Fragment { value: Some(Value { rust, kind }), ..Fragment::default() }
    }

    pub fn lines(lines: Vec<Line>) -> Self {
        Fragment { lines, ..Fragment::default() }
    }

    pub fn line(rust: TokenStream) -> Self {
        Fragment::lines(vec![Line::Rust(rust)])
    }

    /// A control construct, as a value if it has one and as a statement if not.
    pub fn control(rust: TokenStream, yields: bool) -> Self {
        if yields {
            Fragment::value(rust, ValueKind::Control)
        } else {
            Fragment::line(rust)
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.value.is_none()
    }

    pub(super) fn is_inert(&self) -> bool {
        self.lines.is_empty() && self.value.as_ref().is_none_or(|value| value.kind == ValueKind::Inert)
    }

    /// With its value thrown away. A place that the user did not write as a statement is not moved from.
    pub(super) fn without_value(mut self) -> Self {
        match self.value.take() {
            Some(Value { rust, kind: ValueKind::Written | ValueKind::Control }) => {
                self.lines.push(Line::Rust(statement(rust)))
            }
            Some(Value { rust, kind: ValueKind::Generated | ValueKind::Moved }) => {
                self.lines.push(Line::Rust(quote!(let _ = #rust;)))
            }
            Some(Value { kind: ValueKind::Inert, .. }) | None => {}
        }
        self
    }

    pub(super) fn keeping_value_if(self, yields: bool) -> Self {
        if yields {
            self
        } else {
            self.without_value()
        }
    }

    /// Its effects, to go among the statements of another block.
    pub fn into_effects(self) -> Vec<Line> {
        let effects = self.without_value();
        match effects.scope {
            Some(_) => vec![Line::Rust(effects.into_block())],
            None => effects.lines,
        }
    }

    /// Runs `lines` first.
    pub fn after(mut self, lines: Vec<Line>) -> Self {
        self.lines.splice(0..0, lines);
        self
    }

    /// Makes `tail` the end of this block.
    pub fn ending_with(mut self, tail: Fragment) -> Self {
        match (tail.scope, &tail.value) {
            (Some(_), Some(_)) if !self.lines.is_empty() || self.scope.is_some() => {
                self.value = Some(Value { rust: tail.into_block(), kind: ValueKind::Control })
            }
            (Some(_), None) if !self.lines.is_empty() || self.scope.is_some() => self.lines.extend(tail.into_effects()),
            _ => {
                self.lines.extend(tail.lines);
                (self.value, self.scope) = (tail.value, self.scope.or(tail.scope));
            }
        }
        self
    }

    /// Changes the value, `()` if there is none. Locals are dropped before `change` acts.
    pub(super) fn map(self, change: &dyn Fn(TokenStream) -> TokenStream) -> Self {
        Fragment::value(change(self.into_expr()), ValueKind::Generated)
    }

    pub fn into_inside(self) -> TokenStream {
        let lines = self.lines.into_iter().map(Line::into_rust);
        lines.chain(self.value.map(|value| value.rust)).collect()
    }

    pub(super) fn into_block(self) -> TokenStream {
        if let (true, Some(value)) = (self.lines.is_empty(), &self.value) {
            let mut pieces = value.rust.clone().into_iter();
            if matches!((pieces.next(), pieces.next()), (Some(TokenTree::Group(group)), None) if group.delimiter() == Delimiter::Brace)
            {
                return value.rust.clone();
            }
        }
        tokens::group(Delimiter::Brace, self.scope.unwrap_or_else(Span::call_site), self.into_inside()).into()
    }

    pub fn into_expr(self) -> TokenStream {
        match (self.lines.is_empty(), self.value) {
            (true, Some(value)) => value.rust,
            (true, None) => quote!(()),
            (false, value) => Fragment { value, ..self }.into_block(),
        }
    }

    /// As the body of a `match` arm.
    pub fn into_arm(self) -> TokenStream {
        if self.value.is_some() {
            self.into_expr()
        } else {
            self.into_block()
        }
    }

    pub(super) fn into_filler(self) -> Filler {
        match (self.lines.is_empty(), &self.value) {
            (true, Some(Value { kind: ValueKind::Written, .. })) => Filler::Verbatim(self.into_expr()),
            _ => Filler::Expression(self.into_expr()),
        }
    }
}

/// `rust;`, in a way that draws no lint on the semicolon.
pub(super) fn statement(rust: TokenStream) -> TokenStream {
    let semicolon = syn::Token![;](crate::util::names::at(tokens::first_span(&rust)));
    quote!(#rust #semicolon)
}

pub(super) fn lines_to_rust(lines: Vec<Line>) -> TokenStream {
    Fragment::lines(lines).into_inside()
}
