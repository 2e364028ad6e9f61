//! Finds a node of a tree by its id, and tells which nodes are inside which.

#![cfg_attr(not(all(feature = "explain", feature = "residual")), allow(dead_code))]

use super::tree::{ExprId, Node};
use std::ops::Range;

/// The nodes are numbered in source order, each before its parts.
pub struct Ancestry<'t> {
    in_order: Vec<Located<'t>>,
    /// By id.
    numbers: Vec<Option<usize>>,
}

struct Located<'t> {
    node: &'t Node,
    parent: Option<usize>,
    /// The number of the first node after all its parts.
    end: usize,
}

impl<'t> Ancestry<'t> {
    pub fn of(root: &'t Node) -> Self {
        let mut ancestry = Ancestry { in_order: Vec::new(), numbers: Vec::new() };
        ancestry.add(root, None);
        ancestry
    }

    fn add(&mut self, node: &'t Node, parent: Option<usize>) {
        let number = self.in_order.len();
        self.numbers.resize(self.numbers.len().max(node.id.0 + 1), None);
        self.numbers[node.id.0].get_or_insert(number);
        self.in_order.push(Located { node, parent, end: number });
        for part in &node.parts {
            self.add(part, Some(number));
        }
        self.in_order[number].end = self.in_order.len();
    }

    pub fn number(&self, id: ExprId) -> Option<usize> {
        *self.numbers.get(id.0)?
    }

    pub fn node(&self, id: ExprId) -> Option<&'t Node> {
        Some(self.in_order[self.number(id)?].node)
    }

    pub fn parent(&self, id: ExprId) -> Option<&'t Node> {
        Some(self.in_order[self.in_order[self.number(id)?].parent?].node)
    }

    /// The numbers of the node and of all that is inside it.
    pub fn extent(&self, id: ExprId) -> Option<Range<usize>> {
        let number = self.number(id)?;
        Some(number..self.in_order[number].end)
    }

    /// The nodes from the root down to `id`, or none if that is not in the tree.
    pub fn path_to(&self, id: ExprId) -> Vec<&'t Node> {
        let (mut path, mut next) = (Vec::new(), self.number(id));
        while let Some(number) = next {
            path.push(self.in_order[number].node);
            next = self.in_order[number].parent;
        }
        path.reverse();
        path
    }
}
