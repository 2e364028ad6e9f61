//! Turns stored links into links in memory, and refuses those that stage 1 could not have made.

use super::refusal::Refusal;
use super::{Group, Node, Sharing};
use crate::nodes::IMPLIED;
use crate::successors::{Successor, Successors};
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// The nodes of a group that have been read so far.
pub enum Links {
    /// Each node, until its parent takes it.
    Tree(Vec<Option<Node>>),
    Graph(Graph),
}

pub struct Graph {
    sharing: Sharing,
    /// For each node of each function, where its links are in `targets`.
    nodes: Vec<Vec<Range<usize>>>,
    targets: Vec<Node>,
    /// Where the links of the node that is being read start.
    current: usize,
    successors: Successors,
}

impl Links {
    pub fn new(group: Group) -> Self {
        match group.sharing {
            Sharing::Tree => Links::Tree(Vec::new()),
            sharing => {
                let nodes = vec![Vec::new(); group.functions as usize];
                Links::Graph(Graph {
                    sharing,
                    nodes,
                    targets: Vec::new(),
                    current: 0,
                    successors: Successors::default(),
                })
            }
        }
    }

    /// The link in memory for a stored `number`, which must lead into `list`.
    pub fn resolve(&mut self, list: u32, number: u32) -> Result<u32, Refusal> {
        match self {
            Links::Tree(_) if number == 0 => Err(Refusal::Cycle),
            Links::Tree(nodes) => {
                let position = nodes.len().checked_sub(number as usize).ok_or(Refusal::LinkOutOfRange(number))?;
                let node = nodes[position].take().ok_or(Refusal::SharedNode)?;
                (node.list == list).then_some(node.link).ok_or(Refusal::NodeOfAnotherFunction)
            }
            Links::Graph(graph) => {
                graph.targets.push(Node { list, link: number });
                Ok(number)
            }
        }
    }

    /// Notes that a resolved `link` is to follow the node that is being read.
    pub fn note_successor(&mut self, link: u32) -> Result<Successor, Refusal> {
        let Links::Graph(graph) = self else { return Err(Refusal::Successor) };
        let noted = graph.successors.note(graph.nodes[0].len(), link);
        (noted == link).then_some(Successor).ok_or(Refusal::Successor)
    }

    /// Notes a node, all of whose links have been resolved.
    pub fn add(&mut self, node: Node) -> Result<(), Refusal> {
        let count = match self {
            Links::Tree(nodes) => {
                nodes.push(Some(node));
                nodes.len()
            }
            Links::Graph(graph) => {
                let nodes = &mut graph.nodes[node.list as usize];
                nodes.push(graph.current..graph.targets.len());
                graph.current = graph.targets.len();
                if graph.sharing == Sharing::OnePerFunction && nodes.len() > 1 {
                    return Err(Refusal::RepeatedNode);
                }
                nodes.len()
            }
        };
        (count < IMPLIED as usize).then_some(()).ok_or(Refusal::TooManyNodes)
    }

    /// The link to the root, which is a node of `list` and leads to all the others, and the nodes' successors.
    pub fn finish(self, list: u32) -> Result<(u32, Successors), Refusal> {
        match self {
            Links::Tree(mut nodes) => {
                let root = nodes.pop().flatten().filter(|root| root.list == list).ok_or(Refusal::NoRoot)?;
                nodes
                    .iter()
                    .all(Option::is_none)
                    .then(|| (root.link, Successors::default()))
                    .ok_or(Refusal::UnlinkedNode)
            }
            Links::Graph(graph) if graph.nodes[list as usize].is_empty() => Err(Refusal::NoRoot),
            Links::Graph(mut graph) => {
                let (count, successors) = (graph.nodes[0].len(), core::mem::take(&mut graph.successors));
                graph.check_from(Node { list, link: 0 })?;
                successors.can_be_arranged(count).then_some((0, successors)).ok_or(Refusal::Successor)
            }
        }
    }
}

impl Graph {
    /// Every link is in range, and every node is reached.
    fn check_from(self, root: Node) -> Result<(), Refusal> {
        let mut unvisited: Vec<Vec<Option<Range<usize>>>> =
            self.nodes.into_iter().map(|nodes| nodes.into_iter().map(Some).collect()).collect();
        let mut pending = vec![root];
        while let Some(Node { list, link }) = pending.pop() {
            let node = unvisited[list as usize].get_mut(link as usize).ok_or(Refusal::LinkOutOfRange(link))?;
            pending.extend(&self.targets[node.take().unwrap_or_default()]);
        }
        unvisited.iter().flatten().all(Option::is_none).then_some(()).ok_or(Refusal::UnlinkedNode)
    }
}
