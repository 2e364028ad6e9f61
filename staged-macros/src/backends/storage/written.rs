//! Tells the user's own tokens in a tree from those that the compiler has added.

use crate::plan::program::Unit;
use crate::syntax::template::{Filler, Template};
use crate::syntax::tree::{Expr, ExprId, Kind};
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use std::collections::{HashMap, HashSet};

/// What was in a body before any pass rewrote it. A pass that changes a node's parts keeps its id, and one that
/// copies a node shares its template.
pub struct WrittenCode<'a> {
    unit: &'a Unit<'a>,
    nodes: HashMap<ExprId, &'a Expr>,
    templates: HashSet<*const ()>,
    variables: HashSet<&'a Ident>,
}

impl<'a> WrittenCode<'a> {
    pub fn of(unit: &'a Unit<'a>) -> Self {
        let (nodes, templates, variables) = Default::default();
        let mut written = WrittenCode { unit, nodes, templates, variables };
        let mut pending = vec![unit.plain_body];
        while let Some(node) = pending.pop() {
            written.nodes.insert(node.id, node);
            written.templates.insert(node.template.address());
            if let Kind::Variable(id) = node.kind {
                written.variables.insert(&unit.tree.symbols.variable(id).name);
            }
            pending.extend(&node.parts);
        }
        written
    }

    /// The tokens of `expr` that the user wrote. Of a generated node, only those of its parts are left.
    pub fn tokens_in(&self, expr: &Expr) -> TokenStream {
        match self.template_of(expr) {
            Some(template) => template.fill(&mut |index| Filler::Verbatim(self.tokens_in(&expr.parts[index]))),
            None if self.is_users_variable(expr) => expr.to_token_stream(),
            None => expr.parts.iter().map(|part| self.tokens_in(part)).collect(),
        }
    }

    fn template_of<'e>(&'e self, expr: &'e Expr) -> Option<&'e Template> {
        match self.nodes.get(&expr.id) {
            // `S { x }` may have been given its long form since.
            Some(original) if original.parts.len() == expr.parts.len() => Some(&original.template),
            Some(_) => Some(&expr.template),
            None => self.templates.contains(&expr.template.address()).then_some(&expr.template),
        }
    }

    /// By name, since a copy declares its variables anew. No generated name is one of the user's.
    fn is_users_variable(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Variable(id) if self.variables.contains(&self.unit.tree.symbols.variable(id).name))
    }
}
