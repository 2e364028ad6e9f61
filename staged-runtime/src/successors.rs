//! Nodes that mostly link to their neighbours, and the walks that count on it.
//!
//! Following a link is a load that the next step must wait for. Adding one to a position is not, so a processor
//! that predicts "the link is the next position" runs ahead, as it does in a hand-written interpreter.

use crate::nodes::link_to;
use alloc::{vec, vec::Vec};

/// Where a link is expected to lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    /// To the next position: the call counts up, as in `pc + 1`.
    Successor,
    Anywhere,
}

/// In place of a link that is sure to lead to the next position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Successor;

/// The successor of each node that has one, until [`arrange`] has put it in its place.
#[derive(Debug, Default)]
pub struct Successors(Vec<Option<u32>>);

impl Successors {
    /// Notes that `link` follows `node`, and gives what follows it: the first that was noted.
    pub(crate) fn note(&mut self, node: usize, link: u32) -> u32 {
        self.0.resize(self.0.len().max(node + 1), None);
        *self.0[node].get_or_insert(link)
    }

    /// Whether each of `count` nodes can be directly followed by its successor.
    #[cfg(feature = "serde")]
    pub(crate) fn can_be_arranged(&self, count: usize) -> bool {
        self.are_adjacent(&self.places(count))
    }

    fn of(&self, node: usize) -> Option<usize> {
        self.0.get(node).copied().flatten().map(|link| link as usize)
    }

    fn are_adjacent(&self, places: &[u32]) -> bool {
        (0..places.len()).all(|node| self.of(node).is_none_or(|successor| places[successor] == places[node] + 1))
    }

    /// The new position of each node. Runs are laid out from their starts, and then what is left: cycles.
    fn places(&self, count: usize) -> Vec<u32> {
        let mut starts_a_run = vec![true; count];
        for &successor in self.0.iter().flatten() {
            starts_a_run[successor as usize] = false;
        }
        let (mut places, mut placed) = (vec![None; count], 0);
        for start in (0..count).filter(|node| starts_a_run[*node]).chain(0..count) {
            let mut next = Some(start);
            while let Some(node) = next.filter(|node| places[*node].is_none()) {
                places[node] = Some(link_to(placed));
                placed += 1;
                next = self.of(node);
            }
        }
        places.into_iter().flatten().collect()
    }
}

/// Reorders `nodes` so that each successor directly follows a node that leads to it.
///
/// `links` shows each link of a node to its second argument. If the nodes have a [`Successor`] in place of those that
/// count up, `successors` says where they lead.
pub fn arrange<Node>(
    nodes: &mut [Node],
    root: &mut u32,
    mut successors: Successors,
    links: impl Fn(&mut Node, &mut dyn FnMut(&mut u32, Lead)),
) {
    let are_sure = !successors.0.is_empty();
    for (position, node) in nodes.iter_mut().enumerate() {
        links(node, &mut |link, lead| {
            if lead == Lead::Successor {
                successors.note(position, *link);
            }
        });
    }
    let mut places = successors.places(nodes.len());
    assert!(!are_sure || successors.are_adjacent(&places), "`Eq` or `Hash` of a `memo` argument is inconsistent");
    *root = places[*root as usize];
    for node in nodes.iter_mut() {
        links(node, &mut |link, _| *link = places[*link as usize]);
    }
    for position in 0..nodes.len() {
        while places[position] as usize != position {
            let place = places[position] as usize;
            nodes.swap(position, place);
            places.swap(position, place);
        }
    }
}

/// The node that a loop has got to.
///
/// Each tail call looks its node up for itself. That keeps the user's branches as branches, where a choice between
/// two links would become a conditional move, which nothing can predict.
#[derive(Debug)]
pub struct Cursor<'a, Node> {
    pub node: &'a Node,
    /// The nodes from it on, so that one register serves for both. A loop uses either this or the position, and the
    /// optimiser drops the other.
    rest: &'a [Node],
    /// Wider than a link. Were they one type, the optimiser would use the loaded link wherever the two are equal.
    position: usize,
}

// Inlined in debug builds too, where a matcher takes a step for each byte.
impl<'a, Node> Cursor<'a, Node> {
    #[inline(always)]
    pub fn at(nodes: &'a [Node], link: u32) -> Self {
        Cursor::at_position(nodes, link as usize)
    }

    /// The same as `at`, and faster if `link` is the next position.
    #[inline(always)]
    pub fn step(self, nodes: &'a [Node], link: u32) -> Self {
        let mut position = self.position + 1;
        if link != position as u32 {
            seldom();
            position = link as usize;
        }
        Cursor::at_position(nodes, position)
    }

    #[inline(always)]
    fn at_position(nodes: &'a [Node], position: usize) -> Self {
        Cursor { node: &nodes[position], rest: &nodes[position..], position }
    }

    #[inline(always)]
    pub fn successor(self) -> Self {
        let [_, rest @ ..] = self.rest else { crate::steps::unreachable() };
        let [node, ..] = rest else { crate::steps::unreachable() };
        Cursor { node, rest, position: self.position + 1 }
    }

    #[inline(always)]
    pub fn link(self) -> u32 {
        self.position as u32
    }
}

/// The position of `link`, found sooner if it is the one before `position`, as that of a tree node's last child is.
#[inline(always)]
pub fn step_back(position: usize, link: u32) -> usize {
    let before = position.wrapping_sub(1);
    if link == before as u32 {
        return before;
    }
    seldom();
    link as usize
}

#[cold]
#[inline]
fn seldom() {}

impl<Node> Clone for Cursor<'_, Node> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Node> Copy for Cursor<'_, Node> {}

#[cfg(test)]
mod tests {
    use super::*;

    /// A name, a successor and another link.
    type Node = (char, Option<u32>, Option<u32>);

    fn arranged<const N: usize>(mut nodes: [Node; N]) -> [Node; N] {
        arrange(&mut nodes, &mut 0, Successors::default(), |(_, successor, other), visit| {
            successor.iter_mut().for_each(|link| visit(link, Lead::Successor));
            other.iter_mut().for_each(|link| visit(link, Lead::Anywhere));
        });
        nodes
    }

    #[test]
    fn interleaved_runs_come_apart_and_keep_their_links() {
        assert_eq!(
            arranged([('a', Some(2), Some(1)), ('x', Some(3), None), ('b', None, Some(3)), ('y', None, Some(0))]),
            [('a', Some(1), Some(2)), ('b', None, Some(3)), ('x', Some(3), None), ('y', None, Some(0))]
        );
    }

    #[test]
    fn a_run_is_laid_out_from_its_start_even_if_its_middle_was_found_first() {
        assert_eq!(
            arranged([('a', None, Some(1)), ('y', None, Some(2)), ('x', Some(1), None)]),
            [('a', None, Some(2)), ('x', Some(2), None), ('y', None, Some(1))]
        );
    }

    #[test]
    fn cycles_are_kept() {
        let nodes = [('a', None, Some(1)), ('c', Some(2), Some(0)), ('d', Some(1), None)];
        assert_eq!(arranged(nodes), nodes);
    }

    #[test]
    fn the_root_moves_behind_its_predecessor() {
        let (mut nodes, mut root, mut successors) = (['b', 'a'], 0, Successors::default());
        successors.note(1, 0);
        arrange(&mut nodes, &mut root, successors, |_, _| {});
        assert_eq!((nodes, root), (['a', 'b'], 1));
    }

    #[test]
    fn a_step_follows_its_link_wherever_that_leads() {
        let nodes = ['a', 'b', 'c'];
        for (from, to) in [(0, 1), (0, 2), (2, 0), (1, 1)] {
            let cursor = Cursor::at(&nodes, from).step(&nodes, to);
            assert_eq!((*cursor.node, cursor.link()), (nodes[to as usize], to));
        }
    }
}
