//! Puts each node that is called once in the place of its call, from the leaves up, while the result stays small.

use super::instantiate::{Edge, Instance};
use super::names;
use super::order::postorder;
use super::syntax::{self, bare_block, block_expr, into_statements, leaves_nothing, take, Ties};
use super::template::Position;
use super::{tidy, Callee};
use proc_macro2::{Delimiter, Group, TokenTree};
use quote::{quote, ToTokens};
use std::prelude::rust_2021::*;
use std::{format, vec};
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, BinOp, Expr, Lit, Stmt, Type};

/// The deepest that inlining nests expressions. Parsers and printers recurse, and so does the reader.
const DEEPEST: usize = 40;
/// The most nodes in one function. Rustc's time grows faster than a function's size.
const HEAVIEST: usize = 200;

/// The body of one function of the residual source.
pub struct Body {
    pub function: usize,
    pub code: Expr,
    /// The calls that are left in it.
    pub edges: Vec<usize>,
    pub depth: usize,
    pub weight: usize,
    ties: Ties,
    /// Whether its type is the function's result type even where nothing else says so.
    is_self_typed: bool,
}

/// By instance. Those that are inlined, or that nothing calls, are `None`.
pub fn bodies(instances: Vec<Instance>, edges: &mut [Edge], callees: &[Callee]) -> Vec<Option<Body>> {
    let mut bodies: Vec<Option<Body>> = instances.into_iter().map(|instance| Some(read(instance, callees))).collect();
    let called = |index: usize| bodies[index].iter().flat_map(|body| &body.edges).map(|edge| edges[*edge].callee);
    let order = postorder(bodies.len(), [0], called);
    let mut uses = vec![0; bodies.len()];
    order.iter().flat_map(|index| called(*index)).chain([0]).for_each(|callee| uses[callee] += 1);
    for index in order {
        let Some(mut body) = bodies[index].take() else { continue };
        let mut code = take(&mut body.code);
        let mut inliner =
            Inliner { callees, edges, uses: &uses, bodies: &mut bodies, caller: body, depth: 0, labels: 0 };
        inliner.visit_expr_mut(&mut code);
        bodies[index] = Some(Body { code, ..inliner.caller });
    }
    bodies.into_iter().zip(uses).map(|(body, uses)| body.filter(|_| uses > 0)).collect()
}

fn read(instance: Instance, callees: &[Callee]) -> Body {
    let (callee, braced) = (&callees[instance.function], Group::new(Delimiter::Brace, instance.body));
    let mut code: Expr = syn::parse2(TokenTree::from(braced).into()).expect("a filled template is Rust");
    tidy::function_body(&mut code);
    if let Some(Stmt::Expr(last, semicolon)) = bare_block(&mut code).and_then(|stmts| stmts.last_mut()) {
        if let Expr::Return(syn::ExprReturn { expr: Some(value), .. }) = last {
            if leaves_nothing(value) {
                (*last, *semicolon) = (take(value), None);
            }
        }
    }
    add_suffix(&mut code, &callee.result);
    let mut edges = Vec::new();
    visit_calls(&mut code, &mut |edge| {
        edges.push(edge);
        None
    });
    let is_self_typed = syntax::is_unit(&callee.result)
        || (syntax::is_primitive(&callee.result) && is_self_typed(&code, callee.template.declared));
    let mut ties = Ties::of(&mut code);
    ties.is_opaque |= instance.is_stub;
    Body { function: instance.function, ties, code, edges, depth: 0, weight: 1, is_self_typed }
}

/// The edge that `expr` calls, and its arguments.
pub fn as_call(expr: &Expr) -> Option<(usize, &syn::ExprCall)> {
    let Expr::Call(call) = expr else { return None };
    let Expr::Path(callee) = &*call.func else { return None };
    Some((names::placeholder_index("call", callee.path.get_ident()?)?, call))
}

/// Gives `visit` each edge in `code`, macros included. It may return a name to put in the placeholder's place.
pub fn visit_calls(code: &mut Expr, visit: &mut dyn FnMut(usize) -> Option<syn::Ident>) {
    struct Calls<'v>(&'v mut dyn FnMut(usize) -> Option<syn::Ident>);
    impl VisitMut for Calls<'_> {
        fn visit_expr_path_mut(&mut self, path: &mut syn::ExprPath) {
            let edge = path.path.get_ident().and_then(|name| names::placeholder_index("call", name));
            if let Some(name) = edge.and_then(&mut self.0) {
                path.path = name.into();
            }
        }

        fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
            call.tokens = names::replace(std::mem::take(&mut call.tokens), &mut |name| {
                Some(self.0(names::placeholder_index("call", name)?)?.into_token_stream())
            });
        }
    }
    Calls(visit).visit_expr_mut(code);
}

/// A literal that is the whole result gets its type from the function's signature, which inlining takes away.
fn add_suffix(code: &mut Expr, ty: &Type) {
    let Some(Stmt::Expr(Expr::Lit(literal), None)) = bare_block(code).and_then(|stmts| stmts.last_mut()) else {
        return;
    };
    let digits = match &literal.lit {
        Lit::Int(number) => number.base10_digits(),
        Lit::Float(number) => number.base10_digits(),
        _ => return,
    };
    if syntax::is_primitive(ty) {
        let digits = digits.trim_end_matches('.');
        literal.lit = syn::parse_str(&format!("{digits}_{}", ty.to_token_stream())).unwrap_or(literal.lit.clone());
    }
}

/// For code of a primitive type. `declared` are the variables that are self-typed.
fn is_self_typed(code: &Expr, declared: &[&str]) -> bool {
    let typed = |code: &Expr| is_self_typed(code, declared);
    match code {
        Expr::Lit(syn::ExprLit { lit: lit @ (Lit::Int(_) | Lit::Float(_)), .. }) => !lit.suffix().is_empty(),
        Expr::Lit(_) => true,
        Expr::Path(path) => declared.iter().any(|name| path.path.is_ident(name)),
        Expr::Cast(cast) => syntax::is_primitive(&cast.ty),
        Expr::Unary(syn::ExprUnary { expr: inside, .. })
        | Expr::Field(syn::ExprField { base: inside, .. })
        | Expr::Index(syn::ExprIndex { expr: inside, .. }) => typed(inside),
        Expr::MethodCall(call) => is_numeric_method(&call.method.to_string()) && typed(&call.receiver),
        Expr::Binary(binary) => match binary.op {
            BinOp::Shl(_) | BinOp::Shr(_) => typed(&binary.left),
            op => !syntax::is_arithmetic(&op) || typed(&binary.right) || typed(&binary.left),
        },
        Expr::Block(block) => syntax::tail(&block.block.stmts).is_some_and(typed),
        _ => as_call(code).is_some(),
    }
}

/// Whether the method is one of std's that give a fixed type.
fn is_numeric_method(name: &str) -> bool {
    let is_family = ["wrapping_", "saturating_", "rotate_"].iter().any(|prefix| name.starts_with(prefix));
    is_family || "abs cos exp len ln max min pow powf powi sin sqrt".split(' ').any(|known| known == name)
}

struct Inliner<'i, 'a> {
    callees: &'i [Callee],
    edges: &'i mut [Edge<'a>],
    uses: &'i [usize],
    bodies: &'i mut [Option<Body>],
    caller: Body,
    /// The expressions around the current point, and how many of them have a label.
    depth: usize,
    labels: usize,
}

impl VisitMut for Inliner<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let outer_depth = std::mem::replace(&mut self.caller.depth, self.depth);
        let outside = (self.depth, self.labels);
        (self.depth, self.labels) = (self.depth + 1, self.labels + usize::from(syntax::is_labelled(expr)));
        visit_mut::visit_expr_mut(self, expr);
        (self.depth, self.labels) = outside;
        if let Some(body) = as_call(expr).and_then(|(edge, call)| self.inlinable(edge, call)) {
            *expr = self.inline(take(expr), body);
        }
        self.caller.depth = self.caller.depth.max(outer_depth);
        tidy::operands(expr);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        visit_mut::visit_block_mut(self, block);
        tidy::statements(&mut block.stmts);
    }
}

impl Inliner<'_, '_> {
    /// How deep the code of `body` would reach. A tail call at the top of a function merges with it.
    fn depth_with(&self, body: &Body, position: Position) -> usize {
        let merges = self.depth == 1 && position != Position::Inner && leaves_nothing(&body.code);
        body.depth + if merges { 0 } else { self.depth + 1 }
    }

    /// Takes the body that `call` calls, if it can stand in its place.
    fn inlinable(&mut self, edge: usize, call: &syn::ExprCall) -> Option<Body> {
        let Edge { callee, position, .. } = self.edges[edge];
        let body = self.bodies[callee].as_ref().filter(|_| self.uses[callee] == 1)?;
        let goes_on = |position: Position| body.edges.iter().any(|edge| self.edges[*edge].position == position);
        let keeps_its_meaning = match position {
            Position::Forced => false,
            Position::Jump => true,
            // The callee's own jumps would leave the caller's locals too, so they would have to be calls.
            Position::Guarded => ![Position::Guarded, Position::Jump, Position::Forced].into_iter().any(goes_on),
            Position::Tail => !goes_on(Position::Forced),
            Position::Inner => !goes_on(Position::Forced) && !body.ties.returns,
        };
        let template = self.callees[body.function].template;
        let arguments = || call.args.iter().take(template.parameter_types.len());
        let can_be_bound = position == Position::Jump || arguments().all(leaves_nothing);
        let hides_a_label = body.ties.has_labels && self.labels > 0;
        let is_clear = template.can_be_inlined && !body.ties.is_opaque && !self.caller.ties.is_opaque && !hides_a_label;
        let fits = self.depth_with(body, position) <= DEEPEST && self.caller.weight + body.weight <= HEAVIEST;
        (keeps_its_meaning && can_be_bound && is_clear && fits).then(|| self.bodies[callee].take())?
    }

    fn inline(&mut self, call: Expr, body: Body) -> Expr {
        let Some((edge, _)) = as_call(&call) else { return call };
        let Expr::Call(call) = call else { return call };
        let (Edge { position, passed_on, .. }, callee) = (self.edges[edge], &self.callees[body.function]);
        for inner in body.edges.iter().filter(|_| position != Position::Jump) {
            self.edges[*inner].position = match self.edges[*inner].position {
                Position::Inner => Position::Inner,
                _ => Position::Tail,
            };
        }
        self.caller.depth = self.caller.depth.max(self.depth_with(&body, position));
        self.caller.weight += body.weight;
        self.caller.ties.returns |= body.ties.returns;
        self.caller.ties.has_labels |= body.ties.has_labels;
        self.caller.edges.retain(|other| *other != edge);
        self.caller.edges.extend(&body.edges);

        // A tail call gets its type from the caller's result.
        let is_typed = body.is_self_typed || position != Position::Inner;
        let needs_let = !is_typed || !leaves_nothing(&body.code);
        self.caller.is_self_typed &= body.is_self_typed || needs_let;
        let mut stmts: Vec<Stmt> = bind(callee, call.args, passed_on).into_iter().collect();
        let mut code = body.code;
        if needs_let {
            // As in a function, the result has its declared type, and its temporaries end before the parameters.
            let ty = &callee.result;
            tidy::unwrap_initializer(&mut code);
            stmts.extend([
                syntax::initialized(parse_quote!(let result: #ty;), code),
                Stmt::Expr(parse_quote!(result), None),
            ]);
        } else {
            stmts.extend(into_statements(code));
        }
        block_expr(stmts)
    }
}

/// One `let` for all the parameters, so that no argument sees another's.
fn bind(callee: &Callee, arguments: impl IntoIterator<Item = Expr>, passed_on: &[usize]) -> Option<Stmt> {
    let all = callee.patterns.iter().zip(&callee.parameter_types).zip(arguments).enumerate();
    let ((patterns, types), mut values): ((Vec<_>, Vec<_>), Vec<Expr>) =
        all.filter(|(index, _)| !passed_on.contains(index)).map(|(_, parameter)| parameter).unzip();
    let (binding, value) = match values.as_mut_slice() {
        [] => return None,
        [only] => (quote!(#(#patterns: #types)*), take(only)),
        _ => (quote!((#(#patterns),*): (#(#types),*)), syntax::tuple(values)),
    };
    Some(syntax::initialized(parse_quote!(let #binding;), value))
}
