//! Runs the passes on a quoted item, for their unit tests.

use crate::check::{self, Body};
use crate::items::options::Options;
use crate::items::Source;
use crate::plan::program::Program;
use crate::plan::recursion::CallGraph;
use crate::syntax::tree::{Node, Tree};
use crate::util::error::Errors;
use proc_macro2::{TokenStream, TokenTree};

pub struct Compiled {
    pub source: Source,
    pub trees: Vec<Tree>,
    plain_bodies: Vec<Node>,
    pub bodies: Vec<Body>,
    pub graph: CallGraph,
    /// The first line of each error.
    pub problems: Vec<String>,
}

impl Compiled {
    pub fn new(item: TokenStream) -> Self {
        let mut errors = Errors::default();
        let source = Source::read(Options::default(), item, &mut errors).expect("the item is one that can be split");
        let mut trees: Vec<Tree> = source
            .functions
            .iter()
            .map(|function| crate::lower::body(source.resolver(function), &mut errors))
            .collect();
        let plain_bodies = trees.iter().map(|tree| tree.body.clone()).collect();
        let checked = source.functions.iter().zip(&mut trees);
        let bodies: Vec<Body> = checked
            .map(|(function, tree)| check::function(&source, function, tree, &Default::default(), &mut errors))
            .collect();
        let graph = CallGraph::of(&source.functions, &bodies, &mut errors);
        Compiled { source, trees, plain_bodies, bodies, graph, problems: problems(errors.into_tokens()) }
    }

    pub fn valid(item: TokenStream) -> Self {
        let checked = Compiled::new(item);
        assert_eq!(checked.problems, [""; 0]);
        checked
    }

    pub fn program(&self) -> Program<'_> {
        Program::new(&self.source, &self.trees, &self.plain_bodies, &self.bodies, &self.graph, &[])
    }
}

/// The first line of each `compile_error!` at the top of `expansion`.
pub fn problems(expansion: TokenStream) -> Vec<String> {
    let tokens: Vec<TokenTree> = expansion.into_iter().collect();
    let messages = tokens.windows(3).filter_map(|call| match call {
        [TokenTree::Ident(name), _, TokenTree::Group(text)] if name == "compile_error" => {
            syn::parse2::<syn::LitStr>(text.stream()).ok()
        }
        _ => None,
    });
    messages.filter_map(|message| message.value().lines().next().map(str::to_owned)).collect()
}
