//! Tail calls as jumps.
//!
//! A cluster with one way in, each of whose cycles has one way in too, becomes nested `loop`s and labelled blocks,
//! laid out along its dominator tree. That compiles as hand-written loops do. Any other is a `match` on a state.

use super::functions::{can_jump, item, Linker};
use super::inline::Body;
use super::order::postorder;
use super::syntax::{self, block_expr, block_of, initialized, into_statements, take};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;
use std::prelude::rust_2021::*;
use std::{format, vec};
use syn::{parse_quote, Expr, ItemFn, Lifetime, Stmt};

/// The deepest that loops and labelled blocks are nested.
const DEEPEST: usize = 48;
/// The most members that are laid out as nested loops.
const LARGEST: usize = 400;

pub struct Cluster {
    /// By instance.
    pub members: BTreeMap<usize, Body>,
}

pub fn functions(linker: &mut Linker, cluster: Cluster) -> Vec<ItemFn> {
    let entries: Vec<usize> =
        cluster.members.keys().copied().filter(|key| linker.functions.contains_key(key)).collect();
    match entries.as_slice() {
        [entry] => match Nesting::of(linker, &cluster, *entry) {
            Some(nesting) => vec![nesting.function(linker, cluster)],
            None => state_machine(linker, cluster, &entries),
        },
        _ => state_machine(linker, cluster, &entries),
    }
}

/// The members are numbered so that each jump goes forwards, unless it closes a cycle.
struct Nesting {
    /// The instance of each member.
    order: Vec<usize>,
    /// The members that each is the nearest dominator of.
    children: Vec<Vec<usize>>,
    is_loop: Vec<bool>,
}

impl Nesting {
    fn of(linker: &Linker, cluster: &Cluster, entry: usize) -> Option<Self> {
        let (instances, count): (Vec<usize>, _) = (cluster.members.keys().copied().collect(), cluster.members.len());
        let local = |instance: usize| instances.binary_search(&instance).ok();
        let targets = |member: usize| {
            let edges = cluster.members[&instances[member]].edges.iter().map(|edge| &linker.edges[*edge]);
            edges.filter(|edge| can_jump(edge)).filter_map(|edge| local(edge.callee))
        };
        let mut order = postorder(count, local(entry).filter(|_| count <= LARGEST), targets);
        order.reverse();
        let number = |member: usize| order.iter().position(|other| *other == member);

        let (mut parents, mut is_loop) = (vec![None; order.len()], vec![false; order.len()]);
        for (from, member) in order.iter().enumerate() {
            for to in targets(*member).filter_map(number) {
                if to > from {
                    parents[to] = Some(parents[to].map_or(from, |other| common_dominator(&parents, from, other)));
                } else if common_dominator(&parents, from, to) == to {
                    is_loop[to] = true;
                } else {
                    return None;
                }
            }
        }
        let (mut children, mut depths) = (vec![Vec::new(); order.len()], vec![0; order.len()]);
        for member in (0..order.len()).rev() {
            children[member].reverse();
            let own = children[member].iter().fold(0, |inner: usize, child: &usize| (inner + 1).max(depths[*child]));
            depths[member] = own + usize::from(is_loop[member]);
            parents[member].into_iter().for_each(|parent| children[parent].push(member));
        }
        let order = order.iter().map(|member| instances[*member]).collect();
        (*depths.first()? <= DEEPEST).then_some(Nesting { order, children, is_loop })
    }

    fn function(self, linker: &mut Linker, mut cluster: Cluster) -> ItemFn {
        let mut targets: BTreeMap<usize, Target> = BTreeMap::new();
        for (number, instance) in self.order.iter().enumerate() {
            let names = &mut *linker.names;
            let (state, block, repeat) = (names.numbered("state"), names.label("to"), names.label("repeat"));
            targets.insert(*instance, Target { number, state, block, repeat });
        }
        let mut placed: Vec<Vec<Stmt>> = vec![Vec::new(); self.order.len()];
        for (member, instance) in self.order.iter().enumerate().rev() {
            let Some(mut body) = cluster.members.remove(instance) else { continue };
            resolve(linker, &mut body.code, &|to, arguments| {
                let Target { number, state, block, repeat } = targets.get(&to)?;
                Some(if *number > member {
                    parse_quote!(break #block #arguments)
                } else {
                    parse_quote!({ #state = #arguments; continue #repeat; })
                })
            });
            let (Target { state, repeat, .. }, patterns) = (&targets[instance], &linker.callee(*instance).patterns);
            let patterns = packed(patterns);
            let mut stmts = vec![parse_quote!(let #patterns = #state;)];
            stmts.extend(returning(body.code));
            for child in &self.children[member] {
                let (Target { state, block, .. }, types) =
                    (&targets[&self.order[*child]], packed(&linker.callee(self.order[*child]).parameter_types));
                let label = Some(parse_quote!(#block:));
                let inside = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label, block: block_of(stmts) });
                let mutable = self.is_loop[*child].then(|| quote!(mut));
                stmts = vec![initialized(parse_quote!(let #mutable #state: #types;), inside)];
                stmts.append(&mut placed[*child]);
            }
            placed[member] = if self.is_loop[member] { vec![repeated(repeat, stmts)] } else { stmts };
        }
        let (entry, callees) = (self.order[0], linker.callees);
        let callee = &callees[linker.origins[entry]];
        let (signature, arguments) = callee.signature_with_fresh_names(&linker.functions[&entry], linker.names);
        let (state, types, arguments) = (&targets[&entry].state, packed(&callee.parameter_types), packed(&arguments));
        let mut stmts = vec![parse_quote!(let mut #state: #types = #arguments;)];
        stmts.append(&mut placed[0]);
        item(signature, block_expr(stmts))
    }
}

/// How to jump to a member.
struct Target {
    number: usize,
    /// The variable for its arguments.
    state: Ident,
    /// The block that ends where it starts.
    block: Lifetime,
    repeat: Lifetime,
}

fn common_dominator(parents: &[Option<usize>], mut first: usize, mut second: usize) -> usize {
    while first != second {
        let later = if first > second { &mut first } else { &mut second };
        *later = parents[*later].unwrap_or(0);
    }
    first
}

/// One function with a state for each member, for each function that has an entry, and a function for each entry.
fn state_machine(linker: &mut Linker, cluster: Cluster, entries: &[usize]) -> Vec<ItemFn> {
    let (callees, names) = (linker.callees, &mut *linker.names);
    let (state, start, calls, label) =
        (names.numbered("state"), names.numbered("start"), names.fresh("TailCall"), names.label("dispatch"));
    let mut functions: Vec<usize> = cluster.members.values().map(|body| body.function).collect();
    functions.sort_unstable();
    functions.dedup();
    let tagged = |function: usize, arguments: &TokenStream| {
        let variant = format_ident!("To{function}");
        if functions.len() == 1 {
            arguments.clone()
        } else {
            quote!(#calls::#variant(#arguments))
        }
    };
    let origins: BTreeMap<usize, usize> = cluster.members.iter().map(|(key, body)| (*key, body.function)).collect();

    let mut dispatch: syn::ExprMatch = parse_quote!(match #state { _ => ::core::unreachable!() });
    let otherwise = dispatch.arms.pop();
    for (instance, mut body) in cluster.members {
        resolve(linker, &mut body.code, &|to, arguments| {
            let (number, arguments) = (Literal::usize_unsuffixed(to), tagged(*origins.get(&to)?, arguments));
            Some(parse_quote!({ #state = (#number, #arguments); continue #label; }))
        });
        let number = Literal::usize_unsuffixed(instance);
        let patterns = tagged(body.function, &packed(&callees[body.function].patterns));
        let body = Box::new(block_expr(returning(body.code)));
        dispatch.arms.push(syn::Arm { body, ..parse_quote!((#number, #patterns) => {}) });
    }
    dispatch.arms.extend(otherwise);

    let variants: Vec<Ident> = functions.iter().map(|function| format_ident!("To{function}")).collect();
    let types = functions.iter().map(|function| packed(&callees[*function].parameter_types));
    let (definition, ty): (Option<Stmt>, _) = match variants.len() {
        1 => (None, quote!(#(#types)*)),
        _ => {
            (Some(parse_quote!(enum #calls<#(#variants),*> { #(#variants(#variants)),* })), quote!(#calls<#(#types),*>))
        }
    };
    let mut items = Vec::new();
    for function in functions.iter().filter(|function| entries.iter().any(|entry| origins[entry] == **function)) {
        let callee = &callees[*function];
        let name = linker.names.numbered(&format!("{}_loop", callee.name()));
        let (mut signature, arguments) = callee.signature_with_fresh_names(&name, linker.names);
        signature.inputs.insert(0, parse_quote!(#start: u32));
        let first = tagged(*function, &packed(&arguments));
        let mut stmts: Vec<Stmt> = definition.iter().cloned().collect();
        stmts.push(parse_quote!(let mut #state: (u32, #ty) = (#start, #first);));
        stmts.push(repeated(&label, vec![Stmt::Expr(Expr::Match(dispatch.clone()), None)]));
        items.push(item(signature, block_expr(stmts)));
        for entry in entries.iter().filter(|entry| origins[entry] == *function) {
            items.push(callee.forward(&linker.functions[entry], &name, Some(*entry), linker.names));
        }
    }
    items
}

/// `jump` is given an instance and its packed arguments, and declines if that is outside the cluster.
fn resolve(linker: &Linker, code: &mut Expr, jump: &dyn Fn(usize, &TokenStream) -> Option<Expr>) {
    linker.resolve(code, &mut |edge, arguments, test| {
        let Some(test) = test.filter(|_| can_jump(edge)) else {
            return can_jump(edge).then(|| jump(edge.callee, &packed(arguments)))?;
        };
        // The test may only be made once the arguments have been evaluated. A `match` keeps their temporaries.
        let names: Vec<Ident> = (0..arguments.len()).map(|index| format_ident!("__argument_{index}")).collect();
        let (jump, function) = (jump(edge.callee, &packed(&names))?, &linker.functions[&edge.callee]);
        let types = &linker.callee(edge.callee).parameter_types;
        Some(parse_quote!(match ::core::convert::identity::<(#(#types,)*)>((#(#arguments,)*)) {
            (#(#names,)*) => if #test { #function(#(#names),*) } else { #jump }
        }))
    });
}

/// A tuple of `parts`, unless there is just one.
fn packed(parts: &[impl quote::ToTokens]) -> TokenStream {
    match parts {
        [only] => quote!(#only),
        _ => quote!((#(#parts),*)),
    }
}

/// Statements that return the value of `body`.
fn returning(body: Expr) -> Vec<Stmt> {
    let mut stmts = into_statements(body);
    let return_of = |value: Option<Expr>| {
        let (attrs, return_token) = Default::default();
        Stmt::Expr(
            Expr::Return(syn::ExprReturn { attrs, return_token, expr: value.map(Box::new) }),
            Some(Default::default()),
        )
    };
    if !syntax::block_leaves_nothing(&stmts) {
        return vec![return_of(Some(block_expr(stmts)))];
    }
    match (syntax::ends_in_jump(&stmts), stmts.last_mut()) {
        (true, _) => {}
        (false, Some(Stmt::Expr(value, None))) => {
            let value = take(value);
            stmts.pop();
            stmts.push(return_of(Some(value)));
        }
        // This is unreachable unless the result is `()`.
        (false, _) => return vec![return_of(Some(block_expr(stmts)))],
    }
    stmts
}

fn repeated(label: &Lifetime, stmts: Vec<Stmt>) -> Stmt {
    Stmt::Expr(Expr::Loop(syn::ExprLoop { body: block_of(stmts), ..parse_quote!(#label: loop {}) }), None)
}
