//! The list that a recursive stage 1 adds its nodes to.

use alloc::{boxed::Box, vec::Vec};
use core::cell::RefCell;

/// The link that stands for a variant with no fields, which takes no room.
pub const IMPLIED: u32 = u32::MAX;

/// The link to the node at `position`.
#[inline]
pub fn link_to(position: usize) -> u32 {
    match u32::try_from(position) {
        Ok(link) if link != IMPLIED => link,
        _ => panic!("a boundary cannot have more than {IMPLIED} nodes"),
    }
}

/// It is shared rather than borrowed mutably, because stage-1 closures add nodes too.
#[derive(Debug)]
pub struct Nodes<Node>(RefCell<Vec<Node>>);

impl<Node> Nodes<Node> {
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Nodes(RefCell::new(Vec::new()))
    }

    #[inline]
    pub fn add(&self, node: Node) -> u32 {
        let mut nodes = self.0.borrow_mut();
        let link = link_to(nodes.len());
        nodes.push(node);
        link
    }

    #[inline]
    pub fn add_unless_implied(&self, node: Option<Node>) -> u32 {
        node.map_or(IMPLIED, |node| self.add(node))
    }

    pub fn finish(self) -> Box<[Node]> {
        self.0.into_inner().into_boxed_slice()
    }
}
