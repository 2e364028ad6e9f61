//! The iterator, `Option` and `Result` methods whose closures are loops and branches by another name.

use super::inline::{Inliner, Yield};
use crate::items::ty::Class;
use crate::syntax::builder::Builder;
use crate::syntax::tree::{Kind, Node, Pattern, TargetId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// What the types around a method call show.
pub struct Clues {
    /// The receiver's.
    pub class: Class,
    /// Whether the receiver is an `Option`, or the next method shows that the result is one.
    pub is_optional: bool,
    pub is_vec: bool,
    /// The `Option` or `Result` that a `collect` gives.
    pub wrapper: Option<Class>,
    /// The type of number that a `sum` or a `product` gives at stage 2.
    pub total: Option<TokenStream>,
}

/// The loop or `match` that the method call `expr` stands for, if it is one of those.
pub fn inlined(build: Builder, expr: &Node, clues: Clues) -> Option<Node> {
    let Clues { class, is_optional, is_vec, wrapper, total } = clues;
    let (name, runtime) = (&*expr.method_name()?.to_string(), &build.runtime.clone());
    // Either kind iterates over its success.
    let success = |optional: Ident| {
        if class == Class::Other {
            quote!(#runtime::IntoIterator::into_iter(#optional).next())
        } else {
            quote!(#optional)
        }
    };
    let (some, none) = match class {
        Class::Result => (quote!(#runtime::Ok), quote!(#runtime::Err(_))),
        _ => (quote!(#runtime::Some), quote!(#runtime::None)),
    };
    let mut inliner = Inliner::new(build);
    let (state, value) = (inliner.build.symbols.fresh("result"), inliner.build.symbols.fresh("present"));
    let choose = |inliner: &mut Inliner, present: TokenStream, absent: TokenStream| {
        let optional = success(inliner.part(expr.receiver()));
        quote!(match #optional { #some(#value) => #present, #none => #absent })
    };
    let argument = [quote!(#value)];
    let rust = match (name, expr.parts.as_slice()) {
        ("for_each", [items, function]) => for_each(&mut inliner, items, function, Yield::Value),
        ("fold", [items, initial, function]) => fold(&mut inliner, [items, initial, function], Yield::Value),
        ("reduce", [items, function]) => {
            let (some, none) = (quote!(#runtime::Some), quote!(#runtime::None));
            let mut step = |inliner: &mut Inliner, item: TokenStream| {
                let folded = inliner.apply(function, &[quote!(#value), item.clone()], Yield::Value);
                quote!(match #state { #none => #state = #some(#item), #some(#value) => #state = #some(#folded) })
            };
            inliner.each(items, Yield::Value, &quote!(let mut #state = #none;), &mut step, &quote!(#state))
        }
        ("find_map", [items, function]) if !matches!(items.unwrapped().kind, Kind::Variable(_) | Kind::Field(_)) => {
            let (label, some) = (inliner.build.symbols.label("found"), quote!(#runtime::Some));
            let mut step = |inliner: &mut Inliner, item: TokenStream| {
                let found = inliner.apply(function, &[item], Yield::Value);
                quote!(if let #some(#value) = #found { break #label #some(#value); })
            };
            let search = inliner.each(items, Yield::Value, &quote!(), &mut step, &quote!(#runtime::None));
            quote!(#label: { #search })
        }
        ("collect", [items]) if items.unwrapped().is_method("map") && wrapper.is_some() => {
            let (label, error) = (inliner.build.symbols.label("collected"), inliner.build.symbols.fresh("error"));
            let (success, failure) = match wrapper {
                Some(Class::Option) => (quote!(#runtime::Some), quote!(#runtime::None)),
                _ => (quote!(#runtime::Ok), quote!(#runtime::Err(#error))),
            };
            let mut push = |_: &mut Inliner, item: TokenStream| quote!(match #item { #success(#value) => #state.push(#value), #failure => break #label #failure });
            let all = inliner.each(
                items,
                Yield::Value,
                &quote!(let mut #state = #runtime::Vec::new();),
                &mut push,
                &quote!(#success(#state)),
            );
            quote!(#label: { #all })
        }
        ("extend", [list, items])
            if items.unwrapped().is_method("map")
                && matches!(list.kind, Kind::Variable(_) | Kind::Field(_))
                && is_vec =>
        {
            let list = inliner.part(list);
            inliner.each(items, Yield::Value, &quote!(), &mut |_, item| quote!(#list.push(#item)), &quote!())
        }
        ("collect", [items]) if items.unwrapped().is_method("map") => {
            let finish = |items: TokenStream| expr.template.fill_with(&[quote!(#items.into_iter())]);
            collect(&mut inliner, items, Yield::Value, runtime, &finish)
        }
        ("sum" | "product", [items]) if items.unwrapped().is_method("map") && total.is_some() => {
            let (method, op) = (expr.method_name(), if name == "sum" { quote!(+=) } else { quote!(*=) });
            let (start, result) = (
                quote!(let mut #state = next!(#runtime::Option::<#total>::None.into_iter().#method::<#total>());),
                quote!(#state),
            );
            let mut add = |_: &mut Inliner, item: TokenStream| quote!(next!(prev!(#state) #op prev!(#item)));
            inliner.each(items, Yield::Value, &start, &mut add, &result)
        }
        ("map" | "and_then", [_, function]) if class == Class::Result => {
            let (mapped, optional, error) = (
                inliner.apply(function, &argument, Yield::Value),
                inliner.part(expr.receiver()),
                inliner.build.symbols.fresh("error"),
            );
            let mapped = if name == "map" { quote!(#some(#mapped)) } else { mapped };
            quote!(match #optional { #some(#value) => #mapped, #runtime::Err(#error) => #runtime::Err(#error) })
        }
        ("map" | "and_then", [_, function]) if is_optional => {
            let mapped = inliner.apply(function, &argument, Yield::Value);
            choose(&mut inliner, if name == "map" { quote!(#some(#mapped)) } else { mapped }, none.clone())
        }
        ("unwrap_or_else", [optional, function]) if class == Class::Result || takes_argument(function) => {
            let (optional, fallback) = (inliner.part(optional), inliner.apply(function, &argument, Yield::Value));
            quote!(match #optional { #runtime::Ok(#value) => #value, #runtime::Err(#value) => #fallback })
        }
        ("unwrap_or_else", [_, function]) => {
            let fallback = inliner.apply(function, &[], Yield::Value);
            choose(&mut inliner, quote!(#value), fallback)
        }
        ("map_or_else", [_, fallback, function]) if class != Class::Result && !takes_argument(fallback) => {
            let (fallback, mapped) =
                (inliner.apply(fallback, &[], Yield::Value), inliner.apply(function, &argument, Yield::Value));
            choose(&mut inliner, mapped, fallback)
        }
        ("map_or", [optional, fallback, function]) => {
            let (optional, fallback, mapped) = (
                success(inliner.part(optional)),
                inliner.part(fallback),
                inliner.apply(function, &argument, Yield::Value),
            );
            quote!(match (#optional, #fallback) { (#some(#value), _) => #mapped, (_, #state) => #state })
        }
        ("then_some", [condition, present]) => {
            let (condition, present) = (inliner.part(condition), inliner.part(present));
            quote!(match (#condition, #present) { (true, #value) => #some(#value), (false, _) => #none })
        }
        ("then", [condition, function]) => {
            let (condition, present) = (inliner.part(condition), inliner.apply(function, &[], Yield::Value));
            quote!(if #condition { #some(#present) } else { #none })
        }
        _ => return None,
    };
    Some(inliner.finish(rust))
}

/// `for pattern in items.map(f)`, with `f` inside the loop.
pub fn fused_loop(build: Builder, expr: &Node, target: TargetId, pattern: &Pattern) -> Node {
    let mut inliner = Inliner::new(build);
    let (bound, body) = (inliner.pattern(pattern), inliner.part(expr.body()));
    let rust = inliner.fused(expr.head(), &mut |_, item| quote!(let #bound = #item; #body));
    let fused = inliner.finish(rust);
    let Kind::Loop(_, header) = &fused.kind else { return fused };
    inliner.build.symbols.node(
        Kind::Loop(target, header.clone()),
        fused.template.clone(),
        fused.parts.clone(),
        expr.span,
    )
}

/// `map(f).collect()`, `try_fold` or `try_for_each` under a `?`, as a loop that fails at the first failure.
/// With it come the closures whose bodies are now blocks that can fail.
pub fn fallible_loop(build: Builder, operand: &Node) -> Option<(Node, Vec<TargetId>)> {
    let (name, runtime) = (operand.method_name()?, &build.runtime.clone());
    let mut inliner = Inliner::new(build);
    let rust = match (name.to_string().as_str(), operand.parts.as_slice()) {
        ("collect", [items]) if items.unwrapped().is_method("map") => {
            collect(&mut inliner, items, Yield::Success, runtime, &|items| items)
        }
        ("try_fold", [items, initial, function]) => fold(&mut inliner, [items, initial, function], Yield::Success),
        ("try_for_each", [items, function]) => for_each(&mut inliner, items, function, Yield::Success),
        _ => return None,
    };
    Some((inliner.finish(rust), inliner.fallible))
}

pub fn takes_argument(function: &Node) -> bool {
    matches!(&function.unwrapped().kind, Kind::Closure(closure) if !closure.params.is_empty())
}

fn for_each(inliner: &mut Inliner, items: &Node, function: &Node, gives: Yield) -> TokenStream {
    inliner.each(
        items,
        Yield::Value,
        &quote!(),
        &mut |inliner, item| inliner.apply(function, &[item], gives),
        &quote!(),
    )
}

fn fold(inliner: &mut Inliner, [items, initial, function]: [&Node; 3], gives: Yield) -> TokenStream {
    let (state, initial) = (inliner.build.symbols.fresh("result"), inliner.part(initial));
    let mut step = |inliner: &mut Inliner, item: TokenStream| {
        let folded = inliner.apply(function, &[quote!(#state), item], gives);
        quote!(#state = #folded)
    };
    inliner.each(items, Yield::Value, &quote!(let mut #state = #initial;), &mut step, &quote!(#state))
}

fn collect(
    inliner: &mut Inliner,
    items: &Node,
    gives: Yield,
    runtime: &TokenStream,
    finish: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let state = inliner.build.symbols.fresh("result");
    inliner.each(
        items,
        gives,
        &quote!(let mut #state = #runtime::Vec::new();),
        &mut |_, item| quote!(#state.push(#item)),
        &finish(quote!(#state)),
    )
}
