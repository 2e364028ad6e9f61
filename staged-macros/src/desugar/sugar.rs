//! Sugar with a stage-2 part, in terms of the constructs that split. Ground sugar stays as it is written.

use crate::items::ty::Class;
use crate::lower::splice;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Block, Closure, Header, Jump, Kind, Node, Pattern, Stage, Symbols, TargetId};
use crate::util::names;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

fn holes<const N: usize>() -> [Ident; N] {
    std::array::from_fn(hole)
}

/// Whether a condition binds variables.
pub fn has_test(condition: &Node) -> bool {
    conjuncts(condition).iter().any(|conjunct| matches!(conjunct.kind, Kind::Test(_)))
}

fn conjuncts(condition: &Node) -> Vec<Node> {
    match condition.kind {
        Kind::Binary(syn::BinOp::And(_)) => condition.parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition.clone()],
    }
}

/// `a && b` is `if a { b } else { false }`.
pub fn lazy(symbols: &mut Symbols, expr: &Node, op: &syn::BinOp) -> syn::Result<Node> {
    let [left, right] = holes();
    let rust = match op {
        syn::BinOp::And(_) => quote!(if #left { #right } else { false }),
        _ => quote!(if #left { true } else { #right }),
    };
    splice(symbols, rust, &expr.parts, &[])
}

/// An `if` whose conditions at `splits` are not ground, with each of those at the head of a branch of its own.
pub fn conditions(symbols: &mut Symbols, expr: &Node, splits: &[usize]) -> syn::Result<Node> {
    let mut parts = expr.parts.clone();
    for &split in splits.iter().rev().filter(|split| **split > 0) {
        let rest = parts.split_off(split);
        parts.push(if_chain(symbols, &rest)?);
    }
    if splits[0] > 0 || !has_test(&parts[0]) {
        return if_chain(symbols, &parts);
    }
    let otherwise = match &parts[2..] {
        [] => splice(symbols, quote!({}), &[], &[])?,
        [block] => block.clone(),
        rest => if_chain(symbols, rest)?,
    };
    let [then, fallback, value] = holes();
    let mut pieces = vec![parts[1].clone(), otherwise];
    if let Kind::Test(pattern) = &parts[0].kind {
        pieces.push(parts[0].parts[0].clone());
        let bound = hole(0);
        return splice(
            symbols,
            quote!(match #value { #bound => #then, _ => #fallback }),
            &pieces,
            &[(**pattern).clone()],
        );
    }
    let label = symbols.label("chain");
    let tests = conjuncts(&parts[0]);
    let nested = (0..tests.len()).rev().fold(quote!(break #label #then;), |inside, index| {
        let test = hole(index + 2);
        quote!(if #test { #inside })
    });
    pieces.extend(tests);
    splice(symbols, quote!(#label: { #nested #fallback }), &pieces, &[])
}

fn if_chain(symbols: &mut Symbols, parts: &[Node]) -> syn::Result<Node> {
    let slots: Vec<Ident> = (0..parts.len()).map(hole).collect();
    let span = parts[0].span;
    let links = slots.chunks(2).map(|link| match link {
        [condition, block] => quote_spanned!(span=> if #condition { #block }),
        last => quote!({ #(#last)* }),
    });
    splice(symbols, quote!(#(#links)else*), parts, &[])
}

/// `while c { body }` is `loop { if c { body } else { break } }`.
pub fn while_loop(symbols: &mut Symbols, expr: &Node, target: TargetId) -> syn::Result<Node> {
    let stop = symbols.node(Kind::Jump(Jump::Break(target)), Template::new(quote!(break)), Vec::new(), expr.span);
    let choice = if_chain(symbols, &[expr.parts[0].clone(), expr.parts[1].clone(), stop])?;
    let [body] = holes();
    Ok(symbols.node(
        Kind::Loop(target, Header::Forever),
        Template::new(quote!(loop { #body })),
        vec![choice],
        expr.span,
    ))
}

/// `let P = value else { … }` is `let (its variables) = match value { P => (its variables), _ => … }`.
pub fn let_else(symbols: &mut Symbols, expr: &Node, pattern: &Pattern) -> syn::Result<Node> {
    struct Immutable;
    impl VisitMut for Immutable {
        fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
            name.mutability = name.mutability.filter(|_| name.by_ref.is_some());
            visit_mut::visit_pat_ident_mut(self, name);
        }
    }
    let mut inner = Pattern { annotation: None, ..pattern.clone() };
    Immutable.visit_pat_mut(&mut inner.syntax);
    let (mut parts, mut binders) = (expr.parts.clone(), Vec::new());
    for (name, id) in &mut inner.variables {
        let keyword = symbols.variable(*id).mutable.then(|| quote!(mut));
        binders.push(quote!(#keyword #name));
        *id = symbols.new_variable(name.clone(), false);
        parts.push(symbols.node(Kind::Variable(*id), Template::new(quote!(#name)), Vec::new(), name.span()));
    }
    let uses = (2..parts.len()).map(hole);
    let (binders, uses) = if binders.len() == 1 {
        (quote!(#(#binders)*), quote!(#(#uses)*))
    } else {
        (quote!((#(#binders),*)), quote!((#(#uses),*)))
    };
    let ([value, otherwise], bound) = (holes(), hole(0));
    let choice = splice(symbols, quote!(match #value { #bound => #uses, _ => #otherwise }), &parts, &[inner])?;
    let syntax = syn::parse::Parser::parse2(syn::Pat::parse_single, binders.clone())?;
    let outer = Pattern { syntax, annotation: None, variables: pattern.variables.clone() };
    Ok(symbols.node(
        Kind::Let(outer.into(), [].into()),
        Template::new(quote!(let #binders = #value;)),
        vec![choice],
        expr.span,
    ))
}

/// A `?` that does not fail stage 1 is a `match` with a `return`.
pub fn question_mark(
    symbols: &mut Symbols,
    expr: &Node,
    target: TargetId,
    class: Class,
    runtime: &TokenStream,
) -> syn::Result<Node> {
    let ([operand, leave], value, error) = (holes(), symbols.fresh("present"), symbols.fresh("error"));
    let span = names::at(expr.span);
    let (success, failure, result) = match class {
        Class::Option => (quote!(#runtime::Some), quote!(#runtime::None), quote_spanned!(span=> #runtime::None)),
        _ => (
            quote!(#runtime::Ok),
            quote!(#runtime::Err(#error)),
            quote_spanned!(span=> #runtime::Err(#runtime::From::from(#error))),
        ),
    };
    let result = symbols.node(Kind::Other, Template::new(result), Vec::new(), expr.span);
    let jump =
        symbols.node(Kind::Jump(Jump::Break(target)), Template::new(quote!(return #operand)), vec![result], expr.span);
    splice(
        symbols,
        quote_spanned!(span=> match #operand { #success(#value) => #value, #failure => #leave }),
        &[expr.parts[0].clone(), jump],
        &[],
    )
}

/// Whether `expr` is `Err(…)` or `None`.
pub fn is_failure(expr: &Node) -> bool {
    let wanted = if matches!(expr.kind, Kind::Call) { "Err" } else { "None" };
    expr.head_name().is_some_and(|name| name == wanted)
}

/// How a result's failure is passed on.
#[derive(Clone, Copy)]
pub enum Passing<'r> {
    Converted,
    /// With the runtime's path. A `?` would keep rustc from inferring the error's type.
    SameError(&'r TokenStream),
}

impl<'r> Passing<'r> {
    pub fn of(wrapper: Class, runtime: &'r TokenStream) -> Self {
        if wrapper == Class::Result {
            Passing::SameError(runtime)
        } else {
            Passing::Converted
        }
    }
}

/// The body of a fallible function or closure, giving what its `Ok` or `Some` holds, or failing.
pub fn successes(symbols: &mut Symbols, body: &Node, frame: TargetId, passing: Passing) -> Node {
    let body = unwrap_jumps(symbols, body, frame, Stage::One, passing);
    unwrap_result(symbols, &body, passing)
}

fn unwrap_jumps(symbols: &mut Symbols, expr: &Node, target: TargetId, stage: Stage, passing: Passing) -> Node {
    let mut parts: Vec<Node> =
        expr.parts.iter().map(|part| unwrap_jumps(symbols, part, target, expr.stage_inside(stage), passing)).collect();
    if let (Kind::Jump(jump), [value], Stage::One) = (&expr.kind, parts.as_mut_slice(), stage) {
        if *jump == Jump::Break(target) {
            *value = unwrap_result(symbols, value, passing);
            if matches!(value.kind, Kind::Fail) {
                return value.clone();
            }
        }
    }
    expr.with_parts(parts)
}

fn unwrap_result(symbols: &mut Symbols, expr: &Node, passing: Passing) -> Node {
    let [value] = holes();
    let expr = &match &expr.kind {
        Kind::Loop(target, Header::Forever) | Kind::Block(Block { target: Some(target), .. }) => {
            unwrap_jumps(symbols, expr, *target, Stage::One, passing)
        }
        _ => expr.clone(),
    };
    let gives_result = |index: usize| match expr.kind {
        Kind::Block(_) | Kind::Arm(..) => index + 1 == expr.parts.len() && !expr.parts[index].is_statement(),
        Kind::If => expr.is_if_arm(index),
        Kind::Match => index > 0,
        Kind::Paren => true,
        _ => false,
    };
    match &expr.kind {
        Kind::Block(_)
        | Kind::Arm(..)
        | Kind::If
        | Kind::Match
        | Kind::Paren
        | Kind::Loop(..)
        | Kind::Jump(_)
        | Kind::Macro(_)
        | Kind::Fail => {
            let parts = expr.parts.iter().enumerate();
            expr.with_parts(
                parts
                    .map(
                        |(index, part)| {
                            if gives_result(index) {
                                unwrap_result(symbols, part, passing)
                            } else {
                                part.clone()
                            }
                        },
                    )
                    .collect(),
            )
        }
        Kind::Call if expr.parts.len() == 2 && expr.head_name().is_some_and(|name| name == "Ok" || name == "Some") => {
            symbols.node(Kind::Paren, Template::new(quote!((#value))), vec![expr.parts[1].clone()], expr.span)
        }
        _ if is_failure(expr) => symbols.node(
            Kind::Fail,
            Template::new(quote_spanned!(names::at(expr.span)=> return #value)),
            vec![expr.clone()],
            expr.span,
        ),
        _ => {
            let (present, span) = (symbols.fresh("present"), names::at(expr.span));
            let rust = match passing {
                Passing::Converted => quote_spanned!(span=> #value?),
                Passing::SameError(runtime) => {
                    quote_spanned!(span=> match #value { #runtime::Ok(#present) => #present, #runtime::Err(#present) => return #runtime::Err(#present) })
                }
            };
            symbols.node(Kind::Success, Template::new(rust), vec![expr.clone()], expr.span)
        }
    }
}

/// A function's name as a value is a closure that calls it.
pub fn eta_expand(symbols: &mut Symbols, path: &Node, arity: usize) -> syn::Result<Node> {
    let ([function], params) = (holes(), (1..=arity).map(|_| symbols.fresh("operand")).collect::<Vec<_>>());
    splice(
        symbols,
        quote_spanned!(names::at(path.span)=> |#(#params),*| #function(#(#params),*)),
        std::slice::from_ref(path),
        &[],
    )
}

/// Writes the loops that iterator and `Option` methods stand for, with their closures inlined.
pub struct Inliner<'s> {
    pub symbols: &'s mut Symbols,
    parts: Vec<Node>,
    patterns: Vec<Pattern>,
    /// The closures whose bodies are now blocks that keep their `return`s.
    pub fallible: Vec<TargetId>,
}

/// What a closure's body gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    Value,
    /// An `Option` or `Result` whose failure fails the function.
    Success,
}

impl<'s> Inliner<'s> {
    pub fn new(symbols: &'s mut Symbols) -> Self {
        Inliner { symbols, parts: Vec::new(), patterns: Vec::new(), fallible: Vec::new() }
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
    pub fn apply(&mut self, function: &Node, arguments: &[TokenStream], gives: Gives) -> TokenStream {
        let function = function.unwrapped();
        let closure = match &function.kind {
            Kind::Closure(closure) if closure.params.len() == arguments.len() => closure,
            _ => {
                let (callee, question) = (self.part(function), (gives == Gives::Success).then(|| quote!(?)));
                return quote!(#callee(#(#arguments),*) #question);
            }
        };
        let bindings = closure.params.iter().zip(arguments).map(|(pattern, argument)| {
            let bound = self.pattern(pattern);
            quote!(let #bound = #argument;)
        });
        let bindings: TokenStream = bindings.collect();
        let body = self.body(closure, &function.parts[0], gives);
        let body = self.part(&body);
        quote!({ #bindings #body })
    }

    fn body(&mut self, closure: &Closure, body: &Node, gives: Gives) -> Node {
        let target = closure.target;
        let leaves = body.any(&|expr| matches!(expr.kind, Kind::Try(to) | Kind::Jump(Jump::Break(to)) if to == target));
        let [inside] = holes();
        let (body, ground) = match gives {
            Gives::Value => (body.clone(), quote!((|| #inside)())),
            Gives::Success => {
                self.fallible.push(target);
                (successes(self.symbols, body, target, Passing::Converted), quote!({ #inside }))
            }
        };
        if !leaves {
            return body;
        }
        let block = Block { target: Some(target), unsafety: None, braces: names::at(body.span) };
        self.symbols.node(Kind::Block(block), Template::new(ground), vec![body.clone()], body.span)
    }

    /// `consume` for each item of `iterator`, with any `map`s at its end fused into the loop.
    pub fn each(
        &mut self,
        iterator: &Node,
        last: Gives,
        setup: &TokenStream,
        consume: &mut dyn FnMut(&mut Self, TokenStream) -> TokenStream,
        result: &TokenStream,
    ) -> TokenStream {
        let (source, item, steps) = self.steps(iterator, last);
        let (items, consume) = (self.symbols.fresh("items"), consume(self, quote!(#item)));
        quote!(match #source { #items => { #setup for #item in #items { #steps #consume; } #result } })
    }

    /// The same, as the loop alone.
    pub fn fused(
        &mut self,
        iterator: &Node,
        consume: &mut dyn FnMut(&mut Self, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (source, item, steps) = self.steps(iterator, Gives::Value);
        let consume = consume(self, quote!(#item));
        quote!(for #item in #source { #steps #consume })
    }

    /// What `iterator` maps over, a name for its item, and the statements that map that item.
    fn steps(&mut self, iterator: &Node, last: Gives) -> (Ident, Ident, TokenStream) {
        let (mut source, mut maps) = (iterator.unwrapped(), Vec::new());
        while let (true, [inner, function]) = (source.is_method("map"), source.parts.as_slice()) {
            maps.push(function);
            source = inner.unwrapped();
        }
        let (source, item) = (self.part(source), self.symbols.fresh("item"));
        let steps = maps.iter().enumerate().rev().map(|(index, function)| {
            let mapped = self.apply(function, &[quote!(#item)], if index == 0 { last } else { Gives::Value });
            quote!(let #item = #mapped;)
        });
        let steps = steps.collect();
        (source, item, steps)
    }

    pub fn finish(&mut self, rust: TokenStream) -> syn::Result<Node> {
        splice(self.symbols, rust, &self.parts, &self.patterns)
    }
}
