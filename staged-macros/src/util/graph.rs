//! Directed graphs over numbered vertices, each given by a function from a vertex to its successors.

use super::ids::IdSet;

pub type Successors<'g> = &'g dyn Fn(usize) -> Vec<usize>;

/// The vertices that `start` leads to, itself included.
pub fn reachable(start: usize, successors: Successors) -> IdSet<usize> {
    let (mut found, mut pending) = (IdSet::of(start), vec![start]);
    while let Some(vertex) = pending.pop() {
        pending.extend(successors(vertex).into_iter().filter(|next| found.insert(*next)));
    }
    found
}

/// The strongly connected components, each after those that it leads to.
pub fn components(count: usize, successors: Successors) -> Vec<IdSet<usize>> {
    let reach: Vec<IdSet<usize>> = (0..count).map(|vertex| reachable(vertex, successors)).collect();
    let by_reach: IdSet<usize> = (0..count).map(|vertex| reach[vertex].len() * count + vertex).collect();
    let mut found = Vec::new();
    for vertex in by_reach.iter().map(|rank| rank % count) {
        let members: IdSet<usize> = reach[vertex].iter().filter(|other| reach[*other].contains(&vertex)).collect();
        if members.first() == Some(vertex) {
            found.push(members);
        }
    }
    found
}
