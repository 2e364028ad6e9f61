//! Which bindings of a `let` need which.

use super::super::syntax::{Binding, Expr, Var};
use std::collections::HashMap;

/// Takes out of `heap` all that `roots` need, each binding before those that it needs, cycles
/// aside. The order depends on where variables are used, and not on their names.
pub fn extract(heap: &mut HashMap<Var, Expr>, roots: Vec<Var>) -> Vec<Binding> {
    fn visit(variable: Var, heap: &mut HashMap<Var, Expr>, finished: &mut Vec<Binding>) {
        if let Some(bound) = heap.remove(&variable) {
            for needed in bound.unbound() {
                visit(needed, heap, finished);
            }
            finished.push((variable, bound));
        }
    }
    let mut finished = Vec::new();
    for root in roots {
        visit(root, heap, &mut finished);
    }
    finished.reverse();
    finished
}

/// The bindings that `body` needs, as groups that need each other, each group before those that
/// it needs. This is Kosaraju's algorithm, with [`extract`] as its first search.
pub fn users_first(bindings: Vec<Binding>, body: &Expr) -> Vec<Vec<Binding>> {
    let ordered = extract(&mut bindings.into_iter().collect(), body.unbound());
    let mut users: HashMap<Var, Vec<Var>> = HashMap::new();
    for (user, bound) in &ordered {
        for needed in bound.unbound() {
            users.entry(needed).or_default().push(*user);
        }
    }
    let order: Vec<Var> = ordered.iter().map(|(variable, _)| *variable).collect();
    let mut ungrouped: HashMap<Var, Expr> = ordered.into_iter().collect();
    let mut groups = Vec::new();
    for first in order {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(variable) = pending.pop() {
            if let Some(bound) = ungrouped.remove(&variable) {
                group.push((variable, bound));
                pending.extend(users.remove(&variable).unwrap_or_default());
            }
        }
        if !group.is_empty() {
            groups.push(group);
        }
    }
    groups
}
