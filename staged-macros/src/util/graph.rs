//! Directed graphs over numbered vertices, each given by a function from a vertex to its successors.

use std::collections::BTreeSet;

pub type Successors<'g> = &'g dyn Fn(usize) -> Vec<usize>;

/// The vertices that `start` leads to, itself included.
pub fn reachable(start: usize, successors: Successors) -> BTreeSet<usize> {
    let (mut found, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(vertex) = pending.pop() {
        pending.extend(successors(vertex).into_iter().filter(|next| found.insert(*next)));
    }
    found
}

/// The strongly connected components, each after those that it leads to.
pub fn components(count: usize, successors: Successors) -> Vec<BTreeSet<usize>> {
    let reach: Vec<BTreeSet<usize>> = (0..count).map(|vertex| reachable(vertex, successors)).collect();
    let by_reach: BTreeSet<(usize, usize)> = (0..count).map(|vertex| (reach[vertex].len(), vertex)).collect();
    let mut found = Vec::new();
    for (_, vertex) in by_reach {
        let members: BTreeSet<usize> =
            reach[vertex].iter().copied().filter(|other| reach[*other].contains(&vertex)).collect();
        if members.first() == Some(&vertex) {
            found.push(members);
        }
    }
    found
}
