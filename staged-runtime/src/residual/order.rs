//! Graph searches that do not recurse, since a boundary can be any depth.

use std::prelude::rust_2021::*;
use std::vec;

/// What can be reached from `roots` among `count` vertices, each after those that it was the first to reach.
pub fn postorder<I: Iterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut is_seen = vec![false; count];
    roots.into_iter().flat_map(|root| search(root, &mut is_seen, &successors)).collect()
}

fn search<I: Iterator<Item = usize>>(root: usize, is_seen: &mut [bool], successors: impl Fn(usize) -> I) -> Vec<usize> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    let mut next = Some(root);
    loop {
        match next {
            Some(vertex) if is_seen[vertex] => {}
            Some(vertex) => {
                is_seen[vertex] = true;
                path.push((vertex, successors(vertex)));
            }
            None => order.extend(path.pop().map(|(vertex, _)| vertex)),
        }
        let Some((_, rest)) = path.last_mut() else { return order };
        next = rest.next();
    }
}

/// The largest sets of vertices that all reach one another.
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let count = successors.len();
    let mut predecessors = vec![Vec::new(); count];
    for (from, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|to| predecessors[*to].push(from));
    }
    let order = postorder(count, 0..count, |vertex| successors[vertex].iter().copied());
    let mut is_seen = vec![false; count];
    let reaching = |root: usize| search(root, &mut is_seen, |vertex| predecessors[vertex].iter().copied());
    order.into_iter().rev().map(reaching).filter(|component| !component.is_empty()).collect()
}
