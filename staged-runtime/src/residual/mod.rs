//! `residual`: a boundary as Rust source.
//!
//! The macro leaves a `template` of each function's stage 2, and code that describes a boundary as a `graph`. From
//! those, `instantiate` writes a body for each node, `inline` merges the bodies that are used once, and `functions`
//! and `loops` join the rest.

mod functions;
mod graph;
mod held;
mod inline;
mod instantiate;
mod lift;
mod loops;
mod names;
mod order;
mod syntax;
mod template;
mod tidy;

pub use graph::{Facts, Graph, Links, NodeId};
pub use held::Probe;
pub use lift::Lift;
pub use template::{Function, Templates};

use functions::Linker;
use held::Statics;
use instantiate::Instantiator;
use names::Names;
use proc_macro2::{Ident, Literal};
use quote::ToTokens;
use std::collections::{BTreeMap, HashSet};
use std::panic;
use std::prelude::rust_2021::*;
use std::{format, vec};
use syn::ext::IdentExt;
use syn::{parse_quote, FnArg, Item, ItemFn, Pat, Signature, Stmt, Type};

/// The most calls and loop iterations in a boundary.
const MOST_NODES: usize = 10_000;
/// The most brackets around any part of a held value.
const DEEPEST_VALUE: usize = 128;

/// A function's template, parsed.
struct Callee {
    template: &'static Function,
    signature: Signature,
    patterns: Vec<Pat>,
    parameter_types: Vec<Type>,
    result: Type,
    body: template::Code,
}

impl Templates {
    /// The source of `pub fn name`, which does what stage 2 does on the boundary that `describe` walks.
    /// `origin` is the staged function's name.
    #[track_caller]
    pub fn source(&self, name: &str, origin: &str, describe: impl FnOnce(&Graph) -> NodeId) -> String {
        let Ok(function_name) = syn::parse_str::<Ident>(name) else {
            panic!("`residual` needs a name for the function, but {name:?} is not an identifier")
        };
        let graph = Graph::default();
        let root = describe(&graph);
        let nodes = graph.into_nodes();

        let callees: Vec<Callee> = self.functions.iter().map(Callee::read).collect();
        let texts = self.functions.iter().flat_map(|function| [function.signature, function.body]);
        let mut names = Names::avoiding(texts.chain(self.items.iter().map(|(_, text)| *text)).chain([name]));
        let mut statics = Statics::default();
        let (instances, mut edges) = Instantiator::new(&callees, &nodes, &mut names, &mut statics).run(root);
        let origins = instances.iter().map(|instance| instance.function).collect();
        let bodies = inline::bodies(instances, &mut edges, &callees);
        let mut linker =
            Linker { callees: &callees, edges: &edges, names: &mut names, functions: BTreeMap::new(), origins };
        let (mut function, helpers) = linker.link(bodies, &function_name);

        let items = statics.items.into_iter().chain(helpers.into_iter().map(Item::Fn));
        function.block.stmts.splice(0..0, items.map(Stmt::Item));
        function.block.stmts.splice(0..0, self.items_for(&function).into_iter().map(Stmt::Item));
        print(function, origin)
    }

    /// The items that `function` mentions, and those that they do.
    fn items_for(&self, function: &ItemFn) -> Vec<Item> {
        let text = function.to_token_stream().to_string();
        let mut mentioned: HashSet<&str> = names::words(&text).collect();
        let (mut needed, mut unused) = (Vec::new(), self.items.to_vec());
        while let Some(at) = unused.iter().position(|(name, _)| mentioned.contains(name)) {
            let (_, text) = unused.remove(at);
            mentioned.extend(names::words(text));
            needed.push(template::parse(text));
        }
        needed
    }
}

/// Constants in place of variables set off lints, some of them errors, on code that stage 2 would run without complaint.
fn print(function: ItemFn, origin: &str) -> String {
    let summary = format!(" Stage 2 of `{origin}` for one boundary, as `staged` wrote it.");
    let attrs = vec![
        parse_quote!(#[doc = #summary]),
        parse_quote!(#[allow(warnings, unused, arithmetic_overflow, unconditional_panic)]),
        parse_quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery)]),
    ];
    let function = ItemFn { attrs, vis: parse_quote!(pub), ..function };
    prettyplease::unparse(&syn::File { items: vec![Item::Fn(function)], ..parse_quote!() })
}

impl Callee {
    fn read(template: &'static Function) -> Self {
        let signature: Signature = template::parse(template.signature);
        let patterns = signature.inputs.iter().filter_map(|input| match input {
            FnArg::Typed(parameter) => Some((*parameter.pat).clone()),
            FnArg::Receiver(_) => None,
        });
        Callee {
            template,
            patterns: patterns.collect(),
            signature,
            parameter_types: template.parameter_types.iter().map(|ty| template::parse(ty)).collect(),
            result: template::parse(template.result_type),
            body: template::read(template::lex(template.body)),
        }
    }

    fn name(&self) -> String {
        self.signature.ident.unraw().to_string()
    }

    fn signature_named(&self, name: &Ident) -> Signature {
        Signature { ident: name.clone(), ..self.signature.clone() }
    }

    /// With a name for each parameter, that `rename` chooses from its pattern.
    fn signature_with(&self, name: &Ident, mut rename: impl FnMut(&Pat) -> Ident) -> (Signature, Vec<Ident>) {
        let (mut signature, arguments) = (self.signature_named(name), self.patterns.iter().map(&mut rename));
        let arguments: Vec<Ident> = arguments.collect();
        for (input, argument) in signature.inputs.iter_mut().zip(&arguments) {
            if let FnArg::Typed(parameter) = input {
                *parameter.pat = parse_quote!(#argument);
            }
        }
        (signature, arguments)
    }

    /// For a function that other functions' bodies are put in, where its parameters must hide nothing.
    fn signature_with_fresh_names(&self, name: &Ident, names: &mut Names) -> (Signature, Vec<Ident>) {
        self.signature_with(name, |_| names.numbered("argument"))
    }

    /// A function that passes its arguments on to `target`, after the state to `start` in.
    fn forward(&self, name: &Ident, target: &Ident, start: Option<usize>, names: &mut Names) -> ItemFn {
        let (signature, arguments) = self.signature_with(name, |pattern| match pattern {
            Pat::Ident(variable) => variable.ident.clone(),
            _ => names.numbered("argument"),
        });
        let start = start.map(Literal::usize_unsuffixed).into_iter();
        functions::item(signature, parse_quote!(#target(#(#start,)* #(#arguments),*)))
    }
}
