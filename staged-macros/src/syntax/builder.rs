//! Builds the nodes that rewrites and inference add to a tree. `lower` adds the methods that need Rust parsed.

use super::form;
use super::template::{hole, Template};
use super::tree::{
    Block, Closure, Expr, Header, Jump, Kind, Macro, Mutability, Node, Pattern, Symbols, TargetId, VarId,
};
use crate::util::ids::IdMap;
use crate::util::names;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned, ToTokens};
use std::rc::Rc;
use syn::Lifetime;

pub struct Builder<'a> {
    pub symbols: &'a mut Symbols,
    pub runtime: TokenStream,
}

pub fn holes<const N: usize>() -> [Ident; N] {
    std::array::from_fn(hole)
}

/// `expr` around other parts. `S { x }` and `"{x}"` take their long forms if a part has changed.
pub fn rebuilt(expr: &Node, parts: Vec<Node>) -> Node {
    if expr.parts.len() == parts.len() && expr.parts.iter().zip(&parts).all(|(old, new)| Rc::ptr_eq(old, new)) {
        return expr.clone();
    }
    let long_form =
        || expr.template.fill_with(&(0..parts.len()).map(|at| hole(at).into_token_stream()).collect::<Vec<_>>());
    let template = match expr.kind {
        Kind::Macro(Macro::Unknown) if expr.template.splits_operands() => {
            Template::with_single_token_holes(long_form())
        }
        Kind::Macro(_) | Kind::Struct(..) => Template::new(long_form()),
        _ => expr.template.clone(),
    };
    Rc::new(Expr { id: expr.id, kind: expr.kind.clone(), template, parts, span: expr.span })
}

/// Applies `change` to every node, parts first.
pub fn bottom_up(expr: &Node, change: &mut dyn FnMut(Node) -> Node) -> Node {
    bottom_up_outside(expr, &|_| false, change)
}

/// The same, but it leaves the inside of what `is_sealed` as it is.
pub fn bottom_up_outside(expr: &Node, is_sealed: &dyn Fn(&Node) -> bool, change: &mut dyn FnMut(Node) -> Node) -> Node {
    if is_sealed(expr) {
        return change(expr.clone());
    }
    let parts = expr.parts.iter().map(|part| bottom_up_outside(part, is_sealed, change)).collect();
    change(rebuilt(expr, parts))
}

impl Builder<'_> {
    /// A builder for another writer to own for a while.
    pub fn lend(&mut self) -> Builder<'_> {
        Builder { symbols: self.symbols, runtime: self.runtime.clone() }
    }

    /// `rust` with `inside` as its only part.
    pub fn around(&mut self, kind: Kind, rust: TokenStream, inside: Node) -> Node {
        let span = inside.span;
        self.symbols.node(kind, Template::new(rust), vec![inside], span)
    }

    pub fn around_two(&mut self, kind: Kind, rust: TokenStream, parts: [Node; 2]) -> Node {
        let span = parts[0].span;
        self.symbols.node(kind, Template::new(rust), parts.into(), span)
    }

    pub fn next(&mut self, code: Node) -> Node {
        self.marker(Kind::Next, "next", code)
    }

    pub fn prev(&mut self, code: Node) -> Node {
        self.marker(Kind::Prev, "prev", code)
    }

    pub fn hold(&mut self, code: Node) -> Node {
        self.marker(Kind::Hold(None), "hold", code)
    }

    /// The marker stands where `code` does, so that an error about it points at the user's tokens.
    fn marker(&mut self, kind: Kind, name: &str, code: Node) -> Node {
        let ([value], span) = (holes(), Span::call_site().located_at(code.span));
        let name = Ident::new(name, span);
        self.around(kind, quote_spanned!(span=> #name!(#value)), code)
    }

    /// `expr`, in parentheses unless it binds as tightly as a name.
    pub fn operand(&mut self, expr: Node) -> Node {
        let [value] = holes();
        match expr.kind {
            Kind::Variable(_) | Kind::Path(..) | Kind::Call | Kind::Method(..) | Kind::Field(_) | Kind::Index => expr,
            Kind::Paren | Kind::Tuple | Kind::Array | Kind::Try(_) | Kind::Next | Kind::Prev | Kind::Hold(_) => expr,
            _ => self.around(Kind::Paren, quote_spanned!(names::at(expr.span)=> (#value)), expr),
        }
    }

    pub fn borrow(&mut self, place: Node) -> Node {
        let ([value], place) = (holes(), self.operand(place));
        self.around(Kind::Borrow(Mutability::Shared), quote_spanned!(names::at(place.span)=> &#value), place)
    }

    /// `expr;`, or its equal where rustc would warn of an unused value.
    pub fn statement(&mut self, expr: Node) -> Node {
        if form::is_bare_value(&expr) {
            let moved = self.braced(expr);
            return self.ignore(moved);
        }
        let [value] = holes();
        self.around(Kind::Statement([].into()), quote_spanned!(names::at(expr.span)=> #value;), expr)
    }

    pub fn block(&mut self, parts: Vec<Node>, span: Span) -> Node {
        self.labelled_block(None, parts, span)
    }

    pub fn labelled_block(&mut self, target: Option<TargetId>, parts: Vec<Node>, span: Span) -> Node {
        let (slots, label, braces) = ((0..parts.len()).map(hole), target.map(label).into_iter(), names::at(span));
        let template = Template::new(quote_spanned!(braces=> #(#label:)* { #(#slots)* }));
        self.symbols.node(Kind::Block(Block { target, unsafety: None, braces }), template, parts, span)
    }

    /// The block `like`, with more or fewer parts.
    pub fn reblock(&mut self, like: &Node, parts: Vec<Node>) -> Node {
        let Kind::Block(block) = &like.kind else { return self.block(parts, like.span) };
        if parts.len() == like.parts.len() {
            return rebuilt(like, parts);
        }
        let mut head: Vec<_> = like.template.own_tokens().into_iter().collect();
        head.pop();
        let slots = (0..parts.len()).map(hole);
        let template = Template::new(quote_spanned!(block.braces=> #(#head)* { #(#slots)* }));
        Rc::new(Expr { id: like.id, kind: like.kind.clone(), template, parts, span: like.span })
    }

    /// `expr` where the grammar asks for a block.
    pub fn braced(&mut self, expr: Node) -> Node {
        match expr.kind {
            Kind::Block(Block { target: None, unsafety: None, .. }) => expr,
            _ => {
                let span = expr.span;
                self.block(vec![expr], span)
            }
        }
    }

    pub fn branch(&mut self, condition: Node, then: Node, otherwise: Option<Node>, span: Span) -> Node {
        // The keyword's span gives the edition, which says when an `if let` drops its temporaries.
        let [test, first, second] = holes();
        let rest = otherwise.as_ref().map(|_| quote_spanned!(names::at(span)=> else #second));
        let template = Template::new(quote_spanned!(span=> if #test #first #rest));
        let arms = std::iter::once(then).chain(otherwise).map(|arm| self.braced(arm));
        let parts = std::iter::once(condition).chain(arms).collect();
        self.symbols.node(Kind::If, template, parts, span)
    }

    /// `return`, or a `break` out of a block from [`Builder::labelled_block`].
    pub fn jump(&mut self, target: TargetId, value: Option<Node>, span: Span) -> Node {
        let (slot, label) = (value.as_ref().map(|_| hole(0)), label(target));
        let rust = match target {
            TargetId::FUNCTION => quote_spanned!(names::at(span)=> return #slot),
            _ => quote_spanned!(names::at(span)=> break #label #slot),
        };
        self.symbols.node(Kind::Jump(Jump::Break(target)), Template::new(rust), value.into_iter().collect(), span)
    }

    pub fn variable(&mut self, id: VarId, span: Span) -> Node {
        let name = self.symbols.variable(id).name.clone();
        self.symbols.node(Kind::Variable(id), Template::new(quote!(#name)), Vec::new(), span)
    }

    /// A variable that no name of the user's can clash with.
    pub fn fresh(&mut self, base: &str, span: Span, mutability: Mutability) -> VarId {
        let mut name = self.symbols.fresh(&format!("the_{}", base.trim_start_matches("r#")));
        name.set_span(names::at(span));
        self.symbols.new_variable(name, mutability == Mutability::Mutable)
    }

    /// The pattern `a`, or `(a, b, …)`.
    pub fn pattern(&self, ids: &[VarId]) -> Pattern {
        let variables: Vec<(Ident, VarId)> =
            ids.iter().map(|id| (self.symbols.variable(*id).name.clone(), *id)).collect();
        let binders = variables.iter().map(|(name, id)| {
            let keyword = self.symbols.variable(*id).mutable.then(|| quote!(mut));
            quote!(#keyword #name)
        });
        let rust = if ids.len() == 1 { quote!(#(#binders)*) } else { quote!((#(#binders),*)) };
        let syntax = syn::parse::Parser::parse2(syn::Pat::parse_single, rust.clone());
        Pattern { syntax: syntax.unwrap_or(syn::Pat::Verbatim(rust)), annotation: None, variables }
    }

    /// The pattern `Some(a)`, `Ok(a)` or `Err(a)`.
    pub fn variant_pattern(&self, variant: &str, id: VarId) -> Pattern {
        let (runtime, variant, name) = (&self.runtime, names::local(variant), self.pattern(&[id]));
        Pattern { syntax: syn::parse_quote!(#runtime::#variant(#name)), ..name }
    }

    /// `a`, or `(a, b, …)`.
    pub fn tuple(&mut self, mut parts: Vec<Node>, span: Span) -> Node {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let slots = (0..parts.len()).map(hole);
        let template = Template::new(quote_spanned!(names::at(span)=> (#(#slots),*)));
        self.symbols.node(Kind::Tuple, template, parts, span)
    }

    /// `let pattern = value;`
    pub fn declare(&mut self, pattern: Pattern, value: Option<Node>, attrs: &[syn::Attribute], span: Span) -> Node {
        let slot = value.iter().map(|_| hole(0));
        let template = Template::new(quote_spanned!(span=> #(#attrs)* let #pattern #(= #slot)*;));
        self.symbols.node(Kind::Let(Rc::new(pattern), attrs.into()), template, value.into_iter().collect(), span)
    }

    /// `let _ = value;`
    pub fn ignore(&mut self, value: Node) -> Node {
        let (span, pattern) = (names::at(value.span), Pattern { syntax: syn::parse_quote!(_), ..self.pattern(&[]) });
        self.declare(pattern, Some(value), &[], span)
    }

    pub fn bind(&mut self, id: VarId, value: Node) -> Node {
        let span = names::at(value.span);
        self.declare(self.pattern(&[id]), Some(value), &[], span)
    }

    /// Whether `expr` may use a name that `pattern` binds.
    pub fn would_capture(&self, pattern: &Pattern, expr: &Node) -> bool {
        let mut used = crate::util::tokens::words(expr.to_token_stream());
        used.extend(expr.variables().iter().map(|id| names::plain(&self.symbols.variable(*id).name)));
        pattern.variables.iter().any(|(name, _)| used.contains(&names::plain(name)))
    }

    /// The same code under new ids, with new variables for those that it declares.
    pub fn copy(&mut self, expr: &Node) -> Node {
        self.renamed(expr, &mut IdMap::new())
    }

    /// A copy whose loops, closures and blocks are targets of their own. It reads `new_ids` for the variables there.
    pub fn copy_apart(&mut self, expr: &Node, new_ids: &mut IdMap<VarId, VarId>) -> Node {
        let (copy, mut targets) = (self.renamed(expr, new_ids), IdMap::new());
        copy.visit(&mut |part| targets.extend(part.kind.own_target().map(|own| (own, self.symbols.new_target()))));
        let new = |old: &TargetId| *targets.get(old).unwrap_or(old);
        bottom_up(&copy, &mut |part| {
            let kind = match &part.kind {
                Kind::Loop(own, header) => Kind::Loop(new(own), header.clone()),
                Kind::Block(block) => Kind::Block(Block { target: block.target.as_ref().map(new), ..block.clone() }),
                Kind::Closure(closure) => {
                    let (params, output) = (closure.params.clone(), closure.output.clone());
                    Kind::Closure(Rc::new(Closure { target: new(&closure.target), params, output, ..**closure }))
                }
                Kind::Deferred(own) => Kind::Deferred(new(own)),
                Kind::Jump(Jump::Break(to)) => Kind::Jump(Jump::Break(new(to))),
                Kind::Jump(Jump::Continue(to)) => Kind::Jump(Jump::Continue(new(to))),
                Kind::Try(to) => Kind::Try(new(to)),
                _ => return part,
            };
            Rc::new(Expr {
                id: part.id,
                kind,
                template: part.template.clone(),
                parts: part.parts.clone(),
                span: part.span,
            })
        })
    }

    fn renamed(&mut self, expr: &Node, new_ids: &mut IdMap<VarId, VarId>) -> Node {
        let mut redeclare = |pattern: &Pattern| {
            let mut pattern = pattern.clone();
            for (name, id) in &mut pattern.variables {
                let new = self.symbols.new_variable(name.clone(), self.symbols.variable(*id).mutable);
                new_ids.insert(std::mem::replace(id, new), new);
            }
            pattern
        };
        let kind = match &expr.kind {
            Kind::Let(pattern, attrs) => Kind::Let(redeclare(pattern).into(), attrs.clone()),
            Kind::Arm(pattern, attrs) => Kind::Arm(redeclare(pattern).into(), attrs.clone()),
            Kind::Test(pattern) => Kind::Test(redeclare(pattern).into()),
            Kind::Macro(Macro::Matches(pattern)) => Kind::Macro(Macro::Matches(redeclare(pattern).into())),
            Kind::Loop(target, Header::For(pattern)) => Kind::Loop(*target, Header::For(redeclare(pattern).into())),
            Kind::Closure(closure) => {
                let (params, output) = (closure.params.iter().map(redeclare).collect(), closure.output.clone());
                Kind::Closure(Rc::new(Closure { params, output, ..**closure }))
            }
            Kind::Variable(id) => Kind::Variable(*new_ids.get(id).unwrap_or(id)),
            other => other.clone(),
        };
        let parts = expr.parts.iter().map(|part| self.renamed(part, new_ids)).collect();
        let copy = self.symbols.node(kind, expr.template.clone(), parts, expr.span);
        self.symbols.hidden.extend(self.symbols.hidden.get(&expr.id).map(|hidden| (copy.id, hidden.clone())));
        copy
    }
}

fn label(target: TargetId) -> Lifetime {
    names::lifetime(&format!("block_{}", target.0))
}
