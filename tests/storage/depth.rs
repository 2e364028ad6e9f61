//! Storing and loading never recurse over nodes.

use crate::format::spell;
use crate::functions::{continuations, divides, Expr};
use crate::round_trips::reloaded;
use std::thread;

fn on_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).unwrap().join().unwrap())
}

const SMALL: usize = 128 << 10;
/// Stage 1 itself recurses, where it builds a tree.
const LARGE: usize = 1 << 30;

#[test]
fn a_chain_of_a_million_nodes_loads_on_a_small_stack() {
    let letters = vec!['a'; 1_000_000];
    let chain = on_stack(LARGE, || spell::stage1(&letters));
    let loaded: spell = on_stack(SMALL, || postcard::from_bytes(&postcard::to_allocvec(&chain).unwrap()).unwrap());
    assert!(loaded == chain);
    let mut text = String::new();
    on_stack(LARGE, || loaded.stage2(&mut text));
    assert_eq!(text.len(), letters.len());
}

#[test]
fn a_long_cycle_loads_on_a_small_stack() {
    let cycle = divides::stage1(20_000, 0);
    let loaded = on_stack(SMALL, || reloaded(&cycle));
    assert!(loaded == cycle);
    assert!(loaded.stage2(&[true; 20_000]));
}

#[test]
fn nesting_past_the_formats_recursion_limits_loads() {
    let expr = (0..1000).fold(Expr::Input, |inside, _| Expr::Sum(vec![inside, Expr::Number(1)]));
    let deep = on_stack(LARGE, || (expr.eval_stage1(), continuations::run::stage1(&[1; 1001])));
    let loaded = on_stack(SMALL, || reloaded(&deep));
    assert!(loaded == deep);
    assert_eq!(on_stack(LARGE, || (loaded.0.stage2(5), loaded.1.stage2(6))), (1005, !7));
}
