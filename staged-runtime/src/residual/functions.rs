//! Makes functions of the bodies that are left. Those that jump to one another share a function, as a cluster.

use super::inline::{self, Body};
use super::instantiate::Edge;
use super::loops::{self, Cluster};
use super::names::Names;
use super::order;
use super::syntax::{block_of, into_statements, take};
use super::template::Position;
use super::{tidy, Callee};
use proc_macro2::Ident;
use std::collections::BTreeMap;
use std::prelude::rust_2021::*;
use std::vec;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, Expr, ItemFn, Signature};

pub struct Linker<'a> {
    pub callees: &'a [Callee],
    pub edges: &'a [Edge<'a>],
    pub names: &'a mut Names,
    /// By instance, the name of each that is a function.
    pub functions: BTreeMap<usize, Ident>,
    /// By instance, the function that it is of.
    pub origins: Vec<usize>,
}

pub fn item(signature: Signature, body: Expr) -> ItemFn {
    ItemFn {
        sig: signature,
        block: Box::new(block_of(into_statements(body))),
        ..parse_quote!(
            fn item() {}
        )
    }
}

impl<'a> Linker<'a> {
    /// The function called `name`, which runs the first body, and the functions that it needs.
    pub fn link(&mut self, mut bodies: Vec<Option<Body>>, name: &Ident) -> (ItemFn, Vec<ItemFn>) {
        let (groups, group_of) = self.groups(&bodies);
        let is_jump = |from: usize, edge: &Edge| can_jump(edge) && group_of[from] == group_of[edge.callee];
        let (mut is_called, mut loops) = (vec![false; bodies.len()], vec![false; groups.len()]);
        for (from, edge) in self.all_edges(&bodies) {
            is_called[edge.callee] |= !is_jump(from, edge) || edge.position == Position::Guarded;
            loops[group_of[from]] |= is_jump(from, edge);
        }
        let is_root_alone = !is_called[0] && !loops[group_of[0]];
        is_called[0] = !is_root_alone;
        for index in (0..bodies.len()).filter(|index| is_called[*index]) {
            let name = self.names.numbered(&self.callee(index).name());
            self.functions.insert(index, name);
        }

        let mut items = Vec::new();
        if let Some(target) = self.functions.get(&0) {
            items.push(self.callee(0).forward(name, target, None, self.names));
        }
        for (group, loops) in groups.iter().zip(loops) {
            let members = group.iter().filter_map(|index| Some((*index, bodies[*index].take()?)));
            if loops {
                items.extend(loops::functions(self, Cluster { members: members.collect() }));
                continue;
            }
            for (index, mut body) in members {
                self.resolve(&mut body.code, &mut |_, _, _| None);
                let name = self.functions.get(&index).unwrap_or(name);
                items.push(item(self.callee(index).signature_named(name), body.code));
            }
        }
        (items.remove(0), items)
    }

    pub fn callee(&self, instance: usize) -> &'a Callee {
        &self.callees[self.origins[instance]]
    }

    fn all_edges<'b>(&'b self, bodies: &'b [Option<Body>]) -> impl Iterator<Item = (usize, &'b Edge<'b>)> {
        let edges = |from: usize| bodies[from].iter().flat_map(|body| &body.edges);
        (0..bodies.len()).flat_map(move |from| edges(from).map(move |edge| (from, &self.edges[*edge])))
    }

    /// The sets of instances that must share a function, and which set each instance is in.
    fn groups(&self, bodies: &[Option<Body>]) -> (Vec<Vec<usize>>, Vec<usize>) {
        let mut successors = vec![Vec::new(); bodies.len()];
        for (from, edge) in self.all_edges(bodies).filter(|(_, edge)| can_jump(edge)) {
            successors[from].push(edge.callee);
            successors[edge.callee].extend((edge.position == Position::Forced).then_some(from));
        }
        let (mut groups, mut group_of) = (order::components(&successors), vec![0; bodies.len()]);
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_unstable();
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|member| group_of[*member] = number);
        }
        (groups, group_of)
    }

    /// Replaces each placeholder with what `jump` makes of its edge and arguments, or else with a call.
    pub fn resolve(&self, code: &mut Expr, jump: &mut Jump) {
        Resolver { linker: self, jump }.visit_expr_mut(code);
        inline::visit_calls(code, &mut |edge| self.functions.get(&self.edges[edge].callee).cloned());
    }
}

pub fn can_jump(edge: &Edge) -> bool {
    matches!(edge.position, Position::Guarded | Position::Jump | Position::Forced)
}

/// It is given the edge, its arguments, and the test of a guarded one.
pub type Jump<'j> = dyn FnMut(&Edge, &[Expr], Option<Expr>) -> Option<Expr> + 'j;

struct Resolver<'r, 'j> {
    linker: &'r Linker<'r>,
    jump: &'r mut Jump<'j>,
}

impl VisitMut for Resolver<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let (Some(edge), Expr::Call(call)) = (inline::as_call(expr).map(|(edge, _)| edge), &mut *expr) {
            let edge = &self.linker.edges[edge];
            let mut arguments: Vec<Expr> = call.args.iter_mut().map(take).collect();
            let test = arguments.split_off(self.linker.callee(edge.callee).patterns.len()).pop();
            match (self.jump)(edge, &arguments, test) {
                Some(jump) => *expr = jump,
                None => call.args = arguments.into_iter().collect(),
            }
        }
        tidy::operands(expr);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        visit_mut::visit_block_mut(self, block);
        tidy::statements(&mut block.stmts);
    }
}
