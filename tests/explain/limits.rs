//! A huge boundary or value is cut short, and says so.

use crate::graph::Graph;
use crate::values::keep;
use staged::{staged, Next};
use std::fmt;

#[staged(memo(limit = 1_000_001), explain)]
fn chain(n: u32, x: Next<u32>) -> Next<u32> {
    if n == 0 {
        x
    } else {
        chain(n - 1, next!(prev!(x) ^ hold!(n)))
    }
}

#[test]
fn a_chain_of_a_million_nodes_shows_its_start() {
    let dot = chain::stage1(1_000_000).dot();
    let boxes = Graph::read(&dot).boxes;
    assert_eq!((boxes.len(), boxes[399].as_str()), (400, "n != 0 | n = 999601 | cut short"));
    assert!(dot.contains("label=\"Cut short: only 400 boxes"));
}

#[test]
fn a_boundary_that_just_fits_is_whole() {
    let dot = chain::stage1(399).dot();
    assert_eq!(Graph::read(&dot).boxes.len(), 400);
    assert!(!dot.to_lowercase().contains("cut short"));
}

#[test]
fn a_long_loop_leaves_room_for_what_follows() {
    #[staged(explain)]
    fn mix(count: u32, mut x: Next<u32>) -> Next<u32> {
        for i in 0..count {
            next!(prev!(x) ^= hold!(i));
        }
        chain(0, x)
    }
    let boxes = Graph::read(&mix::stage1(10_000).dot()).boxes;
    assert_eq!(boxes[0], "mix | for i in 0..count: 10000 entries | cut short after 50 entries");
    assert_eq!(boxes[50..], ["entry 49 | i = 49", "chain | n == 0"]);
}

#[test]
fn an_endless_value_is_cut_between_characters() {
    struct Endless;

    impl fmt::Debug for Endless {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            loop {
                formatter.write_str("é€")?;
            }
        }
    }
    let expected = format!("keep | value = {}… (cut short)", "é€".repeat(30));
    assert_eq!(Graph::read(&keep::stage1(Endless).dot()).boxes, [expected]);
}
