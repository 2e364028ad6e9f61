//! A boundary without its types. Generated code walks the records, and notes here what stage 1 did at each site.

use super::held::{Lifted, Threads};
use super::{Lift, MOST_NODES};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::prelude::rust_2021::*;

/// A place in a function's source, as its template numbers it.
pub type Site = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(super) usize);

/// What stage 1 did in one run of a function, a closure or a loop's body. A site that it never got to is missing.
#[derive(Debug, Default)]
pub struct Facts {
    pub(super) arms: HashMap<Site, usize>,
    pub(super) held: HashMap<Site, Lifted>,
    pub(super) loops: HashMap<Site, Iterations>,
    pub(super) callees: HashMap<Site, NodeId>,
}

#[derive(Debug)]
pub(super) enum Iterations {
    Each(Vec<Facts>),
    /// So many, all like this one.
    Alike(usize, Box<Facts>),
}

/// One staged call.
#[derive(Debug, Default)]
pub(super) struct Node {
    /// The function that is called, or that the closure is written in.
    pub function: usize,
    pub closure: Option<usize>,
    pub facts: Facts,
}

/// It is shared rather than borrowed mutably, because the closures that describe closures add nodes too.
#[derive(Debug, Default)]
pub struct Graph {
    nodes: RefCell<Vec<Node>>,
    size: Cell<usize>,
}

/// The nodes of one recursive boundary that have been linked to, by list and link.
#[derive(Debug)]
pub struct Links<'g> {
    graph: &'g Graph,
    /// `None` for a tree, where only a node that takes no room is met twice, and is better copied.
    known: Option<RefCell<HashMap<(usize, u32), NodeId>>>,
    pending: RefCell<Vec<(usize, u32, NodeId)>>,
}

impl Node {
    pub fn origin(&self) -> (usize, Option<usize>) {
        (self.function, self.closure)
    }
}

impl Facts {
    pub fn took(&mut self, site: Site, arm: usize) {
        self.arms.insert(site, arm);
    }

    pub fn held<T: Lift>(&mut self, site: Site, value: &T, threads: Threads) {
        self.held.insert(site, Lifted { source: value.lift(), threads });
    }

    pub fn called(&mut self, site: Site, callee: NodeId) {
        self.callees.insert(site, callee);
    }

    pub fn looped(&mut self, site: Site, graph: &Graph, entries: impl Iterator<Item = Facts>) {
        self.loops.insert(site, Iterations::Each(entries.inspect(|_| graph.grow()).collect()));
    }

    pub fn counted(&mut self, site: Site, count: usize, entry: Facts) {
        self.loops.insert(site, Iterations::Alike(count, Box::new(entry)));
    }
}

impl Graph {
    pub fn add(&self, function: usize, closure: Option<usize>, facts: Facts) -> NodeId {
        let id = self.reserve();
        self.fill(id, function, closure, facts);
        id
    }

    pub fn fill(&self, id: NodeId, function: usize, closure: Option<usize>, facts: Facts) {
        self.nodes.borrow_mut()[id.0] = Node { function, closure, facts };
    }

    pub fn tree(&self) -> Links<'_> {
        Links { graph: self, known: None, pending: RefCell::default() }
    }

    pub fn shared(&self) -> Links<'_> {
        Links { known: Some(RefCell::default()), ..self.tree() }
    }

    fn reserve(&self) -> NodeId {
        self.grow();
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(Node::default());
        NodeId(nodes.len() - 1)
    }

    fn grow(&self) {
        self.size.set(self.size.get() + 1);
        check_size(self.size.get());
    }

    pub(super) fn into_nodes(self) -> Vec<Node> {
        self.nodes.into_inner()
    }
}

pub(super) fn check_size(size: usize) {
    assert!(
        size <= MOST_NODES,
        "this boundary has more than {MOST_NODES} calls and loop iterations, which is the limit for `residual`: \
         rustc would take too long over the source. Run it with `stage2`, or specialise a smaller part"
    );
}

impl Links<'_> {
    pub fn node(&self, list: usize, link: u32) -> NodeId {
        let add = || {
            let id = self.graph.reserve();
            self.pending.borrow_mut().push((list, link, id));
            id
        };
        match &self.known {
            Some(known) => *known.borrow_mut().entry((list, link)).or_insert_with(add),
            None => add(),
        }
    }

    /// A node that is still to be filled.
    pub fn next_pending(&self) -> Option<(usize, u32, NodeId)> {
        self.pending.borrow_mut().pop()
    }
}
