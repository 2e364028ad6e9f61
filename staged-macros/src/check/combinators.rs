//! The iterator, `Option` and `Result` methods whose closures are loops and branches by another name.

use super::jumps::Ending;
use super::{Checker, Want};
use crate::desugar::sugar::{Gives, Inliner};
use crate::items::ty::{Arg, Class, Ty};
use crate::syntax::tree::{Kind, Node, Pattern, TargetId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Checker<'_> {
    /// The loop or `match` that a method call with a stage-2 part stands for, if it is one of those.
    pub(super) fn inline_method(&mut self, expr: &Node, name: &str, want: &Want) -> Option<syn::Result<Node>> {
        if name == "try_fold" || name == "try_for_each" {
            self.learned.changed |= self.learned.split_tries.insert(expr.id);
        }
        let runtime = self.runtime;
        let receiver = self.type_of(&expr.parts[0]);
        let failure =
            self.function.signature.output.failure.as_ref().filter(|_| self.walk.tried.contains_key(&expr.id));
        // Where the receiver's type is not known, the use of the result tells what `map` maps.
        let class = match want.ty.class() {
            _ if !receiver.is_vague() => receiver.class(),
            wanted @ (Class::Option | Class::Result) if name == "map" || name == "and_then" => wanted,
            _ => failure.filter(|_| name == "map" || name == "and_then").map_or(Class::Other, |wrapper| wrapper.class),
        };
        let is_optional = class == Class::Option || self.walk.optional.contains(&expr.id);
        let wrapper = self.collected_wrapper(expr, want);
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
        let mut inliner = Inliner::new(self.symbols);
        let (state, value) = (inliner.symbols.fresh("result"), inliner.symbols.fresh("present"));
        let choose = |inliner: &mut Inliner, present: TokenStream, absent: TokenStream| {
            let optional = success(inliner.part(&expr.parts[0]));
            quote!(match #optional { #some(#value) => #present, #none => #absent })
        };
        let argument = [quote!(#value)];
        let rust = match (name, expr.parts.as_slice()) {
            ("for_each", [items, function]) => for_each(&mut inliner, items, function, Gives::Value),
            ("fold", [items, initial, function]) => fold(&mut inliner, [items, initial, function], Gives::Value),
            ("reduce", [items, function]) => {
                let (some, none) = (quote!(#runtime::Some), quote!(#runtime::None));
                let mut step = |inliner: &mut Inliner, item: TokenStream| {
                    let folded = inliner.apply(function, &[quote!(#value), item.clone()], Gives::Value);
                    quote!(match #state { #none => #state = #some(#item), #some(#value) => #state = #some(#folded) })
                };
                inliner.each(items, Gives::Value, &quote!(let mut #state = #none;), &mut step, &quote!(#state))
            }
            ("find_map", [items, function])
                if !matches!(items.unwrapped().kind, Kind::Variable(_) | Kind::Field(_)) =>
            {
                let (label, some) = (inliner.symbols.label("found"), quote!(#runtime::Some));
                let mut step = |inliner: &mut Inliner, item: TokenStream| {
                    let found = inliner.apply(function, &[item], Gives::Value);
                    quote!(if let #some(#value) = #found { break #label #some(#value); })
                };
                let search = inliner.each(items, Gives::Value, &quote!(), &mut step, &quote!(#runtime::None));
                quote!(#label: { #search })
            }
            ("collect", [items]) if items.unwrapped().is_method("map") && wrapper.is_some() => {
                let (label, error) = (inliner.symbols.label("collected"), inliner.symbols.fresh("error"));
                let (success, failure) = match wrapper {
                    Some(Class::Option) => (quote!(#runtime::Some), quote!(#runtime::None)),
                    _ => (quote!(#runtime::Ok), quote!(#runtime::Err(#error))),
                };
                let mut push = |_: &mut Inliner, item: TokenStream| quote!(match #item { #success(#value) => #state.push(#value), #failure => break #label #failure });
                let all = inliner.each(
                    items,
                    Gives::Value,
                    &quote!(let mut #state = #runtime::Vec::new();),
                    &mut push,
                    &quote!(#success(#state)),
                );
                quote!(#label: { #all })
            }
            ("extend", [list, items])
                if items.unwrapped().is_method("map")
                    && matches!(list.kind, Kind::Variable(_) | Kind::Field(_))
                    && matches!(receiver.referent(), Ty::Named(named) if named.name == "Vec") =>
            {
                let list = inliner.part(list);
                inliner.each(items, Gives::Value, &quote!(), &mut |_, item| quote!(#list.push(#item)), &quote!())
            }
            ("collect", [items]) if items.unwrapped().is_method("map") => {
                let finish = |items: TokenStream| expr.template.fill_with(&[quote!(#items.into_iter())]);
                collect(&mut inliner, items, Gives::Value, runtime, &finish)
            }
            ("map" | "and_then", [_, function]) if class == Class::Result => {
                let (mapped, optional, error) = (
                    inliner.apply(function, &argument, Gives::Value),
                    inliner.part(&expr.parts[0]),
                    inliner.symbols.fresh("error"),
                );
                let mapped = if name == "map" { quote!(#some(#mapped)) } else { mapped };
                quote!(match #optional { #some(#value) => #mapped, #runtime::Err(#error) => #runtime::Err(#error) })
            }
            ("map" | "and_then", [_, function]) if is_optional => {
                let mapped = inliner.apply(function, &argument, Gives::Value);
                choose(&mut inliner, if name == "map" { quote!(#some(#mapped)) } else { mapped }, none.clone())
            }
            ("unwrap_or_else", [optional, function]) if class == Class::Result || takes_argument(function) => {
                let (optional, fallback) = (inliner.part(optional), inliner.apply(function, &argument, Gives::Value));
                quote!(match #optional { #runtime::Ok(#value) => #value, #runtime::Err(#value) => #fallback })
            }
            ("unwrap_or_else", [_, function]) => {
                let fallback = inliner.apply(function, &[], Gives::Value);
                choose(&mut inliner, quote!(#value), fallback)
            }
            ("map_or_else", [_, fallback, function]) if class != Class::Result && !takes_argument(fallback) => {
                let (fallback, mapped) =
                    (inliner.apply(fallback, &[], Gives::Value), inliner.apply(function, &argument, Gives::Value));
                choose(&mut inliner, mapped, fallback)
            }
            ("map_or", [optional, fallback, function]) => {
                let (optional, fallback, mapped) = (
                    success(inliner.part(optional)),
                    inliner.part(fallback),
                    inliner.apply(function, &argument, Gives::Value),
                );
                quote!(match (#optional, #fallback) { (#some(#value), _) => #mapped, (_, #state) => #state })
            }
            ("then_some", [condition, present]) => {
                let (condition, present) = (inliner.part(condition), inliner.part(present));
                quote!(match (#condition, #present) { (true, #value) => #some(#value), (false, _) => #none })
            }
            ("then", [condition, function]) => {
                let (condition, present) = (inliner.part(condition), inliner.apply(function, &[], Gives::Value));
                quote!(if #condition { #some(#present) } else { #none })
            }
            _ => return None,
        };
        Some(inliner.finish(rust))
    }

    /// `for pattern in items.map(f)`, with `f` inside the loop.
    pub(super) fn fused_loop(&mut self, expr: &Node, target: TargetId, pattern: &Pattern) -> syn::Result<Node> {
        let mut inliner = Inliner::new(self.symbols);
        let (bound, body) = (inliner.pattern(pattern), inliner.part(&expr.parts[1]));
        let rust = inliner.fused(&expr.parts[0], &mut |_, item| quote!(let #bound = #item; #body));
        let fused = inliner.finish(rust)?;
        let Kind::Loop(_, header) = &fused.kind else { return Ok(fused) };
        Ok(self.symbols.node(
            Kind::Loop(target, header.clone()),
            fused.template.clone(),
            fused.parts.clone(),
            expr.span,
        ))
    }

    /// Whether a `collect` gives an `Option` or a `Result`.
    fn collected_wrapper(&self, call: &Node, want: &Want) -> Option<Class> {
        let spelled = self.spelled_arguments(call).into_iter().find_map(|argument| {
            if let Arg::Type(ty) = argument {
                Some(ty)
            } else {
                None
            }
        });
        Some(spelled.as_ref().unwrap_or(&want.ty).class())
            .filter(|class| matches!(class, Class::Option | Class::Result))
    }

    /// `map(f).collect()`, `try_fold` or `try_for_each` under a `?`, as a loop that fails at the first failure.
    pub(super) fn fallible_loop(&mut self, operand: &Node) -> Option<syn::Result<Node>> {
        let Kind::Method(name, _) = &operand.kind else { return None };
        let is_split =
            self.learned.rewrites.contains_key(&operand.id) || self.learned.split_tries.contains(&operand.id);
        if !is_split || self.function.signature.output.failure.is_none() {
            return None;
        }
        let mut inliner = Inliner::new(self.symbols);
        let rust = match (name.to_string().as_str(), operand.parts.as_slice()) {
            ("collect", [items]) if items.unwrapped().is_method("map") => {
                collect(&mut inliner, items, Gives::Success, self.runtime, &|items| items)
            }
            ("try_fold", [items, initial, function]) => fold(&mut inliner, [items, initial, function], Gives::Success),
            ("try_for_each", [items, function]) => for_each(&mut inliner, items, function, Gives::Success),
            _ => return None,
        };
        let replacement = inliner.finish(rust);
        self.learned.inlined.extend(inliner.fallible.iter().map(|target| (*target, Ending::Fallible)));
        Some(replacement)
    }
}

pub(super) fn takes_argument(function: &Node) -> bool {
    matches!(&function.unwrapped().kind, Kind::Closure(closure) if !closure.params.is_empty())
}

fn for_each(inliner: &mut Inliner, items: &Node, function: &Node, gives: Gives) -> TokenStream {
    inliner.each(
        items,
        Gives::Value,
        &quote!(),
        &mut |inliner, item| inliner.apply(function, &[item], gives),
        &quote!(),
    )
}

fn fold(inliner: &mut Inliner, [items, initial, function]: [&Node; 3], gives: Gives) -> TokenStream {
    let (state, initial) = (inliner.symbols.fresh("result"), inliner.part(initial));
    let mut step = |inliner: &mut Inliner, item: TokenStream| {
        let folded = inliner.apply(function, &[quote!(#state), item], gives);
        quote!(#state = #folded)
    };
    inliner.each(items, Gives::Value, &quote!(let mut #state = #initial;), &mut step, &quote!(#state))
}

fn collect(
    inliner: &mut Inliner,
    items: &Node,
    gives: Gives,
    runtime: &TokenStream,
    finish: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let state = inliner.symbols.fresh("result");
    inliner.each(
        items,
        gives,
        &quote!(let mut #state = #runtime::Vec::new();),
        &mut |_, item| quote!(#state.push(#item)),
        &finish(quote!(#state)),
    )
}
