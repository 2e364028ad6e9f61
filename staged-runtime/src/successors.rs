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

/// Reorders `nodes` so that each successor directly follows a node that links to it. The root stays first.
///
/// `links` shows each link of a node to its second argument.
pub fn arrange<Node>(nodes: &mut [Node], links: impl Fn(&mut Node, &mut dyn FnMut(&mut u32, Lead))) {
    let successor = |node: &mut Node| {
        let mut found = None;
        links(node, &mut |link, lead| found = (lead == Lead::Successor).then_some(*link).or(found));
        found
    };
    let mut places = places(&nodes.iter_mut().map(successor).collect::<Vec<_>>());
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

/// The new position of each node. Runs of successors are laid out from their starts, and then what is left: cycles.
fn places(successors: &[Option<u32>]) -> Vec<u32> {
    let mut starts_a_run = vec![true; successors.len()];
    for &successor in successors.iter().flatten() {
        starts_a_run[successor as usize] = successor == 0;
    }
    let (mut places, mut count) = (vec![None; successors.len()], 0);
    let all = 0..successors.len();
    for start in all.clone().filter(|node| starts_a_run[*node]).chain(all) {
        let mut next = Some(start);
        while let Some(node) = next.filter(|node| places[*node].is_none()) {
            places[node] = Some(link_to(count));
            count += 1;
            next = successors[node].map(|link| link as usize);
        }
    }
    places.into_iter().flatten().collect()
}

/// The node that a loop has got to.
///
/// Each tail call looks its node up for itself. That keeps the user's branches as branches, where a choice between
/// two links would become a conditional move, which nothing can predict.
#[derive(Debug)]
pub struct Cursor<'a, Node> {
    pub node: &'a Node,
    /// Wider than a link. Were they one type, the optimiser would use the loaded link wherever the two are equal.
    position: usize,
}

// Inlined in debug builds too, where a matcher takes a step for each byte.
impl<'a, Node> Cursor<'a, Node> {
    #[inline(always)]
    pub fn at(nodes: &'a [Node], link: u32) -> Self {
        Cursor { node: &nodes[link as usize], position: link as usize }
    }

    /// The same as `at`, and faster if `link` is the next position.
    #[inline(always)]
    pub fn step(self, nodes: &'a [Node], link: u32) -> Self {
        let mut position = self.position + 1;
        if link != position as u32 {
            seldom();
            position = link as usize;
        }
        Cursor { node: &nodes[position], position }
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
        arrange(&mut nodes, |(_, successor, other), visit| {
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
    fn the_root_stays_first_and_cycles_are_kept() {
        let nodes = [('a', None, Some(2)), ('b', Some(0), None), ('c', Some(3), Some(1)), ('d', Some(2), None)];
        assert_eq!(arranged(nodes), nodes);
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
