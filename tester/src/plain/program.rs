//! A generated program: a tree of source text, and the choices that hold for all of it.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use super::kind::Kind;
use crate::ast::Edition;

/// Where a type, a trait or a macro is defined, from the nearest to the farthest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Site {
    Body,
    /// In the `#[staged] mod`, beside the function.
    Block,
    Outside,
}

/// The item that bears the attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Function,
    Impl,
    Module,
}

/// What a piece of code is. Any node of a sort has the type of any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// An `i64`.
    Int,
    /// An `i64` of early data alone, which cannot fail.
    Early,
    /// An `i64` whose evaluation changes a variable or is logged.
    Effect,
    Test,
    Statement,
    /// The function's last expression.
    Ending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node<K = Kind> {
    /// Unique in its program, and kept by shrinking.
    pub id: u32,
    pub sort: Sort,
    pub kind: Option<K>,
    pub pieces: Vec<Piece<K>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<K = Kind> {
    Text(String),
    Node(Node<K>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub edition: Edition,
    /// Gives way to `Module` if a definition needs the block.
    pub layout: Layout,
    /// Each definition stands as near to this as it can.
    pub site: Site,
    /// Chooses among the spellings of each fixture.
    pub spelling: usize,
    /// Chooses the name of std's that the program's own methods bear.
    pub borrowed_name: usize,
    pub body: Node,
}

impl Program {
    pub fn kinds(&self) -> BTreeSet<Kind> {
        self.body.nodes().iter().filter_map(|node| node.kind).collect()
    }

    pub fn size(&self) -> usize {
        self.body.to_string().len()
    }
}

impl<K: Clone> Node<K> {
    /// This node and all below it, parents first.
    pub fn nodes(&self) -> Vec<&Node<K>> {
        let below = self.pieces.iter().flat_map(|piece| match piece {
            Piece::Text(_) => Vec::new(),
            Piece::Node(node) => node.nodes(),
        });
        std::iter::once(self).chain(below).collect()
    }

    pub fn replace(&mut self, id: u32, replacement: &Node<K>) {
        if self.id == id {
            return self.clone_from(replacement);
        }
        for piece in &mut self.pieces {
            if let Piece::Node(node) = piece {
                node.replace(id, replacement);
            }
        }
    }
}

impl<K> Display for Node<K> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(text) => f.write_str(text),
            Piece::Node(node) if node.sort == Sort::Statement => write!(f, "\n{node}\n"),
            Piece::Node(node) => write!(f, "{node}"),
        })
    }
}
