//! Control flow that has a stage-2 part or a jump, in terms of the constructs that split.

use crate::items::ty::Class;
use crate::syntax::builder::{holes, Builder};
use crate::syntax::form;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Header, Jump, Kind, Node, Pattern, TargetId};
use crate::util::names;
use proc_macro2::Ident;
use quote::{quote, quote_spanned};

fn conjuncts(condition: &Node) -> Vec<Node> {
    match condition.kind {
        Kind::Binary(syn::BinOp::And(_)) => condition.parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition.clone()],
    }
}

/// `a && b` is `if a { b } else { false }`.
pub fn lazy(build: &mut Builder, expr: &Node, op: &syn::BinOp) -> Node {
    let [left, right] = holes();
    let rust = match op {
        syn::BinOp::And(_) => quote!(if #left { #right } else { false }),
        _ => quote!(if #left { true } else { #right }),
    };
    build.splice(rust, &expr.parts, &[])
}

/// An `if` whose conditions at `splits` are not ground, with each of those at the head of a branch of its own.
pub fn conditions(build: &mut Builder, expr: &Node, splits: &[usize]) -> Node {
    let mut parts = expr.parts.clone();
    for &split in splits.iter().rev().filter(|split| **split > 0) {
        let rest = parts.split_off(split);
        parts.push(if_chain(build, &rest));
    }
    if splits[0] > 0 || !form::has_test(&parts[0]) {
        return if_chain(build, &parts);
    }
    let otherwise = match &parts[2..] {
        [] => build.splice(quote!({}), &[], &[]),
        [block] => block.clone(),
        rest => if_chain(build, rest),
    };
    let [then, fallback, value] = holes();
    let mut pieces = vec![parts[1].clone(), otherwise];
    if let Kind::Test(pattern) = &parts[0].kind {
        pieces.push(parts[0].head().clone());
        let bound = hole(0);
        return build.splice(quote!(match #value { #bound => #then, _ => #fallback }), &pieces, &[(**pattern).clone()]);
    }
    let label = build.symbols.label("chain");
    let tests = conjuncts(&parts[0]);
    let nested = (0..tests.len()).rev().fold(quote!(break #label #then;), |inside, index| {
        let test = hole(index + 2);
        quote!(if #test { #inside })
    });
    pieces.extend(tests);
    build.splice(quote!(#label: { #nested #fallback }), &pieces, &[])
}

fn if_chain(build: &mut Builder, parts: &[Node]) -> Node {
    let slots: Vec<Ident> = (0..parts.len()).map(hole).collect();
    let span = parts[0].span;
    let links = slots.chunks(2).map(|link| match link {
        [condition, block] => quote_spanned!(span=> if #condition { #block }),
        last => quote!({ #(#last)* }),
    });
    build.splice(quote!(#(#links)else*), parts, &[])
}

/// `while c { body }` is `loop { if c { body } else { break } }`.
pub fn while_loop(build: &mut Builder, expr: &Node, target: TargetId) -> Node {
    let stop = build.symbols.node(Kind::Jump(Jump::Break(target)), Template::new(quote!(break)), Vec::new(), expr.span);
    let choice = if_chain(build, &[expr.head().clone(), expr.body().clone(), stop]);
    let [body] = holes();
    build.symbols.node(
        Kind::Loop(target, Header::Forever),
        Template::new(quote!(loop { #body })),
        vec![choice],
        expr.span,
    )
}

/// `let P = value else { … }` is `let (its variables) = match value { P => (its variables), _ => … }`.
pub fn let_else(build: &mut Builder, expr: &Node, pattern: &Pattern) -> Node {
    let mut inner = Pattern { annotation: None, ..pattern.immutable() };
    let (mut parts, mut binders) = (expr.parts.clone(), Vec::new());
    for (name, id) in &mut inner.variables {
        let keyword = build.symbols.variable(*id).mutable.then(|| quote!(mut));
        binders.push(quote!(#keyword #name));
        *id = build.symbols.new_variable(name.clone(), false);
        parts.push(build.symbols.node(Kind::Variable(*id), Template::new(quote!(#name)), Vec::new(), name.span()));
    }
    let uses = (2..parts.len()).map(hole);
    let (binders, uses) = if binders.len() == 1 {
        (quote!(#(#binders)*), quote!(#(#uses)*))
    } else {
        (quote!((#(#binders),*)), quote!((#(#uses),*)))
    };
    let ([value, otherwise], bound) = (holes(), hole(0));
    let choice = build.splice(quote!(match #value { #bound => #uses, _ => #otherwise }), &parts, &[inner]);
    let syntax = syn::parse::Parser::parse2(syn::Pat::parse_single, binders.clone())
        .unwrap_or(syn::Pat::Verbatim(binders.clone()));
    let outer = Pattern { syntax, annotation: None, variables: pattern.variables.clone() };
    build.symbols.node(
        Kind::Let(outer.into(), [].into()),
        Template::new(quote!(let #binders = #value;)),
        vec![choice],
        expr.span,
    )
}

/// A `?` that does not fail stage 1 is a `match` with a `return`.
pub fn question_mark(build: &mut Builder, expr: &Node, target: TargetId, class: Class) -> Node {
    let runtime = build.runtime.clone();
    let ([operand, leave], value, error) = (holes(), build.symbols.fresh("present"), build.symbols.fresh("error"));
    let span = names::at(expr.span);
    let (success, failure, result) = match class {
        Class::Option => (quote!(#runtime::Some), quote!(#runtime::None), quote_spanned!(span=> #runtime::None)),
        _ => (
            quote!(#runtime::Ok),
            quote!(#runtime::Err(#error)),
            quote_spanned!(span=> #runtime::Err(#runtime::From::from(#error))),
        ),
    };
    let result = build.symbols.node(Kind::Other, Template::new(result), Vec::new(), expr.span);
    let jump = build.symbols.node(
        Kind::Jump(Jump::Break(target)),
        Template::new(quote!(return #operand)),
        vec![result],
        expr.span,
    );
    build.splice(
        quote_spanned!(span=> match #operand { #success(#value) => #value, #failure => #leave }),
        &[expr.operand().clone(), jump],
        &[],
    )
}

/// A function's name as a value is a closure that calls it.
pub fn eta_expand(build: &mut Builder, path: &Node, arity: usize) -> Node {
    let ([function], params) = (holes(), (1..=arity).map(|_| build.symbols.fresh("operand")).collect::<Vec<_>>());
    build.splice(
        quote_spanned!(names::at(path.span)=> |#(#params),*| #function(#(#params),*)),
        std::slice::from_ref(path),
        &[],
    )
}

/// A stage-1 `return value` in a loop is `{ next!(return prev!(value)); continue }`. Stage 1 then goes on to prepare the
/// iterations that stage 2 needs if it jumps past the `return`.
pub fn return_at_stage_two(build: &mut Builder, jump: &Node, repeated: TargetId) -> Node {
    let value = jump.value().map(|value| build.prev(value.clone()));
    let late = build.jump(TargetId::FUNCTION, value, jump.span);
    let late = build.next(late);
    let go_on = build.symbols.node(
        Kind::Jump(Jump::Continue(repeated)),
        Template::new(quote!(continue)),
        Vec::new(),
        jump.span,
    );
    let parts = vec![build.statement(late), go_on];
    build.block(parts, jump.span)
}
