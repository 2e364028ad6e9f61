//! From syn's syntax to the two-level tree. Names are resolved here, once.

use super::hidden::{self, LocalMacro};
use super::macros;
use super::scope::{Construct, Meaning, Scope};
use crate::items::Resolver;
use crate::syntax::patterns;
use crate::syntax::template::{self, Template};
use crate::syntax::tree::{Block, Declared, Jump, Kind, Mutability, Node, Pattern, Range};
use crate::syntax::tree::{Stage, Symbols, TargetId, Tree};
use crate::util::error::Errors;
use crate::util::visit_mut::{self, VisitMut};
use crate::util::{names, tokens};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned, ToTokens};
use std::mem;
use std::rc::Rc;
use syn::{Expr, Pat, Stmt};

/// How deep expressions may nest. Every pass recurses on the tree, within the compiler's stack.
const DEEPEST: usize = 256;

pub fn body(names: Resolver, errors: &mut Errors) -> Tree {
    let function = names.function;
    let mut symbols = Symbols::new(function.tokens());
    let mut lowerer = Lowerer { names: Some(names), ..Lowerer::new(&mut symbols, errors) };
    let params = function.written.inputs.iter().map(|input| lowerer.parameter(input)).collect();
    let body = lowerer.expr(block_expr(function.body.clone()));
    Tree { params, body, symbols }
}

/// Builds a tree from Rust in which `template::hole(n)` stands for `parts[n]`, or as a pattern for `patterns[n]`.
pub(super) fn spliced(
    symbols: &mut Symbols,
    rust: TokenStream,
    parts: &[Node],
    patterns: &[Pattern],
) -> syn::Result<Node> {
    let mut errors = Errors::default();
    let mut lowerer =
        Lowerer { spliced_parts: parts, spliced_patterns: patterns, ..Lowerer::new(symbols, &mut errors) };
    Ok(lowerer.expr(syn::parse2(rust)?))
}

/// The names that an item brings into scope, leaving out a glob's.
pub fn item_names(item: &syn::Item) -> Vec<Ident> {
    use syn::Item;
    match item {
        Item::Const(syn::ItemConst { ident, .. })
        | Item::Static(syn::ItemStatic { ident, .. })
        | Item::Struct(syn::ItemStruct { ident, .. })
        | Item::Enum(syn::ItemEnum { ident, .. })
        | Item::Union(syn::ItemUnion { ident, .. })
        | Item::Trait(syn::ItemTrait { ident, .. })
        | Item::Type(syn::ItemType { ident, .. })
        | Item::Mod(syn::ItemMod { ident, .. })
        | Item::Macro(syn::ItemMacro { ident: Some(ident), .. }) => vec![ident.clone()],
        Item::Fn(function) => vec![function.sig.ident.clone()],
        _ => Vec::new(),
    }
}

pub(super) fn block_expr(block: syn::Block) -> Expr {
    Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block })
}

pub(super) fn hole_expr(index: usize) -> Expr {
    Expr::Verbatim(template::hole(index).into_token_stream())
}

pub(super) struct Lowerer<'a> {
    pub symbols: &'a mut Symbols,
    pub errors: &'a mut Errors,
    pub scope: Scope,
    pub stage: Stage,
    /// There are none for generated code.
    pub names: Option<Resolver<'a>>,
    pub local_macros: Vec<LocalMacro>,
    /// The names that the last macro call has declared.
    pub bound_by_macro: Vec<Ident>,
    /// In the input of a macro whose own loop takes a jump: the loop around the call, and the call's stage.
    pub looping_macro: Option<(Option<TargetId>, Stage)>,
    depth: usize,
    spliced_parts: &'a [Node],
    spliced_patterns: &'a [Pattern],
}

/// Whether a capitalized name in a pattern can be a constant or a variant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Refutable {
    Yes,
    No,
}

impl<'a> Lowerer<'a> {
    fn new(symbols: &'a mut Symbols, errors: &'a mut Errors) -> Self {
        Lowerer {
            symbols,
            errors,
            scope: Scope::default(),
            stage: Stage::One,
            names: None,
            local_macros: Vec::new(),
            bound_by_macro: Vec::new(),
            looping_macro: None,
            depth: 0,
            spliced_parts: &[],
            spliced_patterns: &[],
        }
    }

    fn parameter(&mut self, input: &syn::FnArg) -> Pattern {
        let mut syntax = match input {
            syn::FnArg::Typed(typed) => (*typed.pat).clone(),
            syn::FnArg::Receiver(receiver) => Pat::Ident(syn::PatIdent {
                attrs: Vec::new(),
                by_ref: None,
                mutability: receiver.mutability,
                ident: Ident::new("self", receiver.self_token.span),
                subpat: None,
            }),
        };
        self.pattern(&mut syntax, Refutable::No)
    }

    /// Declares the pattern's variables.
    pub(super) fn pattern(&mut self, written: &mut Pat, refutable: Refutable) -> Pattern {
        if let Pat::Ident(name) = written {
            if let Some(spliced) = template::hole_index(&name.ident).and_then(|at| self.spliced_patterns.get(at)) {
                *written = Pat::Verbatim(spliced.to_token_stream());
                return spliced.clone();
            }
        }
        let (mut syntax, annotation) = match written.clone() {
            Pat::Type(typed) => (*typed.pat, Some(*typed.ty)),
            other => (other, None),
        };
        let mut binders: Vec<(Ident, bool)> = Vec::new();
        patterns::each_binding(&mut syntax, &mut |name| {
            let bare = name.by_ref.is_none() && name.mutability.is_none() && name.subpat.is_none();
            let constant = bare && refutable == Refutable::Yes && names::is_capitalized(&name.ident);
            if !constant && binders.iter().all(|(found, _)| *found != name.ident) {
                binders.push((name.ident.clone(), name.mutability.is_some()));
            }
        });
        let declare = |(name, mutable): (Ident, bool)| {
            let id = self.symbols.new_variable(name.clone(), mutable);
            self.scope.declare(&name, Meaning::Variable(id));
            (name, id)
        };
        Pattern { syntax, annotation, variables: binders.into_iter().map(declare).collect() }
    }

    pub(super) fn node(&mut self, kind: Kind, rust: TokenStream, parts: Vec<Node>) -> Node {
        let first = rust.clone().into_iter().next();
        let span = match &first {
            Some(proc_macro2::TokenTree::Ident(ident)) if template::hole_index(ident).is_some() => parts[0].span,
            _ => tokens::first_span(&rust),
        };
        self.symbols.node(kind, Template::new(rust), parts, span)
    }

    /// Lowers `expr` as the next part, and leaves a hole in its place.
    pub(super) fn part(&mut self, expr: &mut Expr, parts: &mut Vec<Node>) {
        let taken = mem::replace(expr, hole_expr(parts.len()));
        parts.push(self.expr(taken));
    }

    /// Lowers a block that the grammar requires, and returns its hole.
    pub(super) fn block_part(&mut self, block: syn::Block, parts: &mut Vec<Node>) -> Ident {
        parts.push(self.expr(block_expr(block)));
        template::hole(parts.len() - 1)
    }

    pub(super) fn expr(&mut self, expr: Expr) -> Node {
        if self.depth == DEEPEST {
            let problem = format!("this expression is nested more than {DEEPEST} levels deep");
            self.errors.report(&expr, problem, "name some of its parts with `let`, or move them to a function");
            return self.node(Kind::Other, quote!(()), Vec::new());
        }
        self.depth += 1;
        let node = match expr {
            Expr::Group(group) => self.group(group),
            Expr::Path(path) => self.path(path),
            Expr::Macro(invocation) => self.invocation(&invocation.attrs, invocation.mac),
            Expr::Block(block) => self.block(&block.attrs, block.label.as_ref(), None, block.block),
            Expr::Unsafe(block) => self.block(&block.attrs, None, Some(block.unsafe_token), block.block),
            Expr::If(chain) => self.if_chain(chain),
            Expr::Match(choice) => self.match_arms(choice),
            Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) => self.repetition(expr),
            Expr::Async(_) | Expr::Const(_) => self.deferred(expr),
            other => self.operation(Box::new(other)),
        };
        self.depth -= 1;
        node
    }

    /// rustc forgets the invisible brackets around a `$e` that has been through a macro, so they become real ones.
    fn group(&mut self, group: syn::ExprGroup) -> Node {
        let needs_parentheses = macros::is_loose(&group.expr);
        let inside = self.expr(*group.expr);
        if !needs_parentheses {
            return inside;
        }
        let hole = template::hole(0);
        self.node(Kind::Paren, quote_spanned!(names::at(inside.span)=> (#hole)), vec![inside])
    }

    fn path(&mut self, path: syn::ExprPath) -> Node {
        let name = path.path.get_ident().filter(|_| path.qself.is_none());
        if let Some(spliced) = name.and_then(template::hole_index).and_then(|at| self.spliced_parts.get(at)) {
            return spliced.clone();
        }
        let rust = path.to_token_stream();
        let kind = match name.and_then(|name| self.scope.resolve(name)) {
            Some(Meaning::Variable(id)) => Kind::Variable(id),
            Some(Meaning::Item) => Kind::Path(Rc::new(path), Declared::InBody),
            Some(Meaning::Import) | None if self.hides_block_item(&path.path) => {
                Kind::Path(Rc::new(path), Declared::Hiding)
            }
            Some(Meaning::Import) | None => Kind::Path(Rc::new(path), Declared::Outside),
        };
        self.node(kind, rust, Vec::new())
    }

    fn block(
        &mut self,
        attrs: &[syn::Attribute],
        label: Option<&syn::Label>,
        unsafety: Option<syn::Token![unsafe]>,
        block: syn::Block,
    ) -> Node {
        let mark = self.scope.mark();
        let target = label.map(|_| self.symbols.new_target());
        if let Some(target) = target {
            self.scope.enter(target, Construct::Block, label);
        }
        for statement in &block.stmts {
            if let Stmt::Item(item) = statement {
                self.declare_item(item);
            }
        }
        let count = block.stmts.len();
        let mut parts = Vec::new();
        for (index, statement) in block.stmts.into_iter().enumerate() {
            let may_bind = matches!(statement, Stmt::Macro(_)) && index + 1 < count;
            parts.push(self.statement(statement, count - index));
            for name in mem::take(&mut self.bound_by_macro).iter().filter(|_| may_bind) {
                parts.extend(self.rebinding(name));
            }
        }
        self.scope.rewind(mark);
        let braces = block.brace_token.span.join();
        let (outer, inner): (Vec<_>, Vec<_>) =
            attrs.iter().partition(|attr| matches!(attr.style, syn::AttrStyle::Outer));
        let holes = (0..parts.len()).map(template::hole);
        let rust = quote_spanned!(braces=> #(#outer)* #label #unsafety { #(#inner)* #(#holes)* });
        self.node(Kind::Block(Block { target, unsafety, braces }), rust, parts)
    }

    fn statement(&mut self, statement: Stmt, remaining: usize) -> Node {
        let (attrs, expr, semicolon) = match statement {
            Stmt::Local(local) => return self.local(local),
            Stmt::Item(item) => return self.item(item),
            Stmt::Expr(expr, None) if remaining == 1 => return self.expr(expr),
            Stmt::Macro(last) if remaining == 1 && last.semi_token.is_none() => {
                return self.invocation(&last.attrs, last.mac)
            }
            Stmt::Expr(mut expr, semicolon) => (take_outer_attributes(&mut expr), self.expr(expr), semicolon),
            Stmt::Macro(call) => (call.attrs, self.invocation(&[], call.mac), call.semi_token),
        };
        // Whatever replaces a marker in braces will not end a statement by itself.
        let semicolon = semicolon.or_else(|| expr.is_marker().then(|| syn::Token![;](names::at(expr.span))));
        let hole = template::hole(0);
        let rust = match expr.is_marker() && !attrs.is_empty() {
            true => quote!(#(#attrs)* { #hole #semicolon }),
            false => quote!(#(#attrs)* #hole #semicolon),
        };
        self.node(Kind::Statement(attrs.into()), rust, vec![expr])
    }

    /// `let name = name;`, which gives a variable that a macro has declared a declaration that later passes can see.
    fn rebinding(&mut self, name: &Ident) -> Option<Node> {
        let is_inferred = self.names.is_some_and(|names| names.function.options.infer.is_some());
        // Inference runs a statement's macro at stage 2.
        let annotation = (is_inferred && self.stage == Stage::One).then(|| quote!(: Next<_>));
        let statement = syn::parse_quote!(#[allow(unused_mut, unused_variables)] let mut #name #annotation = #name;);
        (is_inferred || self.scope.resolve(name).is_some()).then(|| self.statement(statement, 0))
    }

    fn item(&mut self, item: syn::Item) -> Node {
        if let syn::Item::Macro(syn::ItemMacro { ident: Some(name), mac, .. }) = &item {
            let mut captures = Vec::new();
            hidden::captures(mac.tokens.clone(), &self.scope, Vec::new(), &mut captures);
            self.local_macros.push((name.clone(), captures));
        }
        let rust = macros::parenthesize_groups(item.to_token_stream());
        self.node(Kind::Item(Rc::new(item)), rust, Vec::new())
    }

    fn local(&mut self, mut local: syn::Local) -> Node {
        let mut parts = Vec::new();
        let mut refutable = Refutable::No;
        let mut otherwise = None;
        if let Some(init) = &mut local.init {
            self.part(&mut init.expr, &mut parts);
            if let Some((keyword, block)) = init.diverge.take() {
                refutable = Refutable::Yes;
                parts.push(self.expr(*block));
                let hole = template::hole(1);
                otherwise = Some(quote!(#keyword #hole));
            }
        }
        let pattern = self.pattern(&mut local.pat, refutable);
        let syn::Local { attrs, let_token, pat, init, semi_token, .. } = local;
        let value = init.map(|syn::LocalInit { eq_token, expr, .. }| quote!(#eq_token #expr));
        let rust = quote!(#(#attrs)* #let_token #pat #value #otherwise #semi_token);
        self.node(Kind::Let(Rc::new(pattern), attrs.into()), rust, parts)
    }

    /// Any expression whose parts are simply its sub-expressions.
    pub(super) fn operation(&mut self, mut expr: Box<Expr>) -> Node {
        let mut parts = Vec::new();
        if let Expr::Closure(closure) = &mut *expr {
            let (body, lowered) = self.closure(closure);
            let syn::ExprClosure {
                attrs,
                lifetimes,
                asyncness,
                capture,
                inputs_begin,
                inputs,
                inputs_end,
                output,
                body: hole,
                ..
            } = closure;
            let kind =
                if asyncness.is_some() { Kind::Deferred(lowered.target) } else { Kind::Closure(Rc::new(lowered)) };
            let rust =
                quote!(#(#attrs)* #lifetimes #asyncness #capture #inputs_begin #inputs #inputs_end #output #hole);
            return self.node(kind, rust, vec![body]);
        }
        match &mut *expr {
            Expr::Repeat(repeat) => self.part(&mut repeat.expr, &mut parts),
            other => visit_mut::visit_expr_mut(&mut Operands { lowerer: self, parts: &mut parts }, other),
        }
        let kind = self.kind_of(&mut expr);
        self.node(kind, expr.to_token_stream(), parts)
    }

    fn kind_of(&mut self, expr: &mut Expr) -> Kind {
        match expr {
            Expr::Lit(literal) => Kind::Literal(literal.lit.clone()),
            Expr::Let(test) => Kind::Test(Rc::new(self.pattern(&mut test.pat, Refutable::Yes))),
            Expr::Return(_) => Kind::Jump(Jump::Break(self.scope.frame(self.stage))),
            Expr::Break(jump) => self.jump(jump.label.as_ref(), jump.break_token.span, Jump::Break),
            Expr::Continue(jump) => self.jump(jump.label.as_ref(), jump.continue_token.span, Jump::Continue),
            Expr::Try(_) => Kind::Try(self.scope.frame(self.stage)),
            Expr::Call(_) => Kind::Call,
            Expr::MethodCall(call) => Kind::Method(call.method.clone(), call.turbofish.clone().map(Rc::new)),
            Expr::Field(field) => Kind::Field(field.member.clone()),
            Expr::Index(_) => Kind::Index,
            Expr::Unary(unary) => Kind::Unary(unary.op),
            Expr::Binary(binary) => Kind::Binary(binary.op),
            Expr::Assign(_) => Kind::Assign,
            Expr::Reference(borrow) => Kind::Borrow(Mutability::of(borrow.mutability)),
            Expr::Cast(cast) => Kind::Cast(Rc::new((*cast.ty).clone())),
            Expr::Paren(_) => Kind::Paren,
            Expr::Tuple(_) => Kind::Tuple,
            Expr::Array(_) => Kind::Array,
            Expr::Repeat(repeat) => Kind::Repeat(repeat.len.to_token_stream()),
            Expr::Range(range) if range.start.is_none() || range.end.is_none() => Kind::Range(Range::Partial),
            Expr::Range(range) if matches!(range.limits, syn::RangeLimits::Closed(_)) => Kind::Range(Range::Closed),
            Expr::Range(_) => Kind::Range(Range::HalfOpen),
            Expr::Struct(literal) => {
                for (index, field) in
                    literal.fields.iter_mut().enumerate().filter(|(_, field)| field.colon_token.is_none())
                {
                    field.colon_token = Some(syn::Token![:](Span::call_site()));
                    field.expr = Expr::Verbatim(template::shorthand_hole(index).into_token_stream());
                }
                Kind::Struct(
                    Rc::new(literal.path.clone()),
                    literal.fields.iter().map(|field| field.member.clone()).collect(),
                )
            }
            _ => Kind::Other,
        }
    }

    fn jump(&mut self, label: Option<&syn::Lifetime>, keyword: Span, jump: fn(TargetId) -> Jump) -> Kind {
        if label.is_none() && self.looping_macro == Some((self.scope.jump(None), self.stage)) {
            // Its loop is not in the tree, so it is only known to give no value.
            return Kind::Macro(crate::syntax::tree::Macro::Panic);
        }
        let Some(target) = self.scope.jump(label) else {
            let (problem, help) = match label {
                Some(label) => (
                    format!("no loop or block around this jump is labelled `{label}`"),
                    format!("put `{label}:` on a loop around it, in the same function or closure"),
                ),
                None => (
                    "this jump is not inside a loop".to_owned(),
                    "put it in a loop of the same function or closure, or `return` the result".to_owned(),
                ),
            };
            self.errors.report(Ident::new("jump", keyword), problem, help);
            return Kind::Macro(crate::syntax::tree::Macro::Panic);
        };
        Kind::Jump(jump(target))
    }
}

fn take_outer_attributes(expr: &mut Expr) -> Vec<syn::Attribute> {
    let attrs = match expr {
        Expr::Macro(syn::ExprMacro { attrs, .. })
        | Expr::Block(syn::ExprBlock { attrs, .. })
        | Expr::If(syn::ExprIf { attrs, .. })
        | Expr::Match(syn::ExprMatch { attrs, .. })
        | Expr::ForLoop(syn::ExprForLoop { attrs, .. })
        | Expr::While(syn::ExprWhile { attrs, .. })
        | Expr::Loop(syn::ExprLoop { attrs, .. })
        | Expr::Call(syn::ExprCall { attrs, .. })
        | Expr::MethodCall(syn::ExprMethodCall { attrs, .. }) => attrs,
        _ => return Vec::new(),
    };
    let (outer, inner) = mem::take(attrs).into_iter().partition(|attr| matches!(attr.style, syn::AttrStyle::Outer));
    *attrs = inner;
    outer
}

/// Lowers the sub-expressions of one expression, and nothing in its types, patterns and attributes.
struct Operands<'l, 'a> {
    lowerer: &'l mut Lowerer<'a>,
    parts: &'l mut Vec<Node>,
}

impl VisitMut for Operands<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.lowerer.part(expr, self.parts);
    }
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
    fn visit_pat_mut(&mut self, _: &mut Pat) {}
    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}
