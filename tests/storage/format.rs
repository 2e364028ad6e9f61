//! The stored form is the one that `docs/storage.md` defines. The hashes here are written from that page.

use crate::functions::{automaton, count, loops, scale, select, stack};
use serde::Serialize;
use serde_json::{json, Value};
use staged::{staged, Next};

const HEADER: usize = 4;

fn mix(hash: u64, number: u64) -> u64 {
    let product = (hash ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ (product >> 32)).wrapping_add(1)
}

fn fnv_1a(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

pub fn items(boundary: &impl Serialize) -> Vec<Value> {
    serde_json::from_value(serde_json::to_value(boundary).unwrap()).unwrap()
}

/// What is between the header and the checksum.
pub fn body(boundary: &impl Serialize) -> Value {
    let items = items(boundary);
    items[HEADER..items.len() - 1].into()
}

/// The header of `like`, then `body` with a checksum that fits. No held value in it may be a number.
pub fn sealed(like: &impl Serialize, body: &Value) -> Value {
    let body = body.as_array().unwrap();
    let checksum = body.iter().fold(0, |hash, item| mix(hash, item.as_u64().unwrap_or(u64::MAX)));
    [&items(like)[..HEADER], body, &[json!(checksum >> 12)]].concat().into()
}

#[staged(serde)]
pub fn spell(letters: &[char], out: Next<&mut String>) {
    if let [first, rest @ ..] = letters {
        next!(prev!(out).push(hold!(*first)));
        spell(rest, out)
    }
}

#[test]
fn a_boundary_is_a_header_a_body_and_a_checksum() {
    let text = "scale scale 2 fn scale ( by : i64 , x : Next < i64 > ) - > Next < i64 > \
                { next ! ( hold ! ( by ) . wrapping_mul ( prev ! ( x ) ) ) }";
    let (fingerprint, checksum) = (mix(fnv_1a(text), 0) >> 12, mix(0, u64::MAX) >> 12);
    assert_eq!(Value::from(items(&scale::stage1(-6))), json!([1, "scale", 2, fingerprint, -6, checksum]));
}

#[test]
fn the_checksum_covers_each_decision_and_link() {
    let boundary = spell::stage1(&['o', 'k']);
    assert_eq!(sealed(&boundary, &body(&boundary)), Value::from(items(&boundary)));
}

#[test]
fn each_iteration_takes_an_item_even_if_it_holds_nothing() {
    assert_eq!(body(&count::stage1(3)), json!([1, 1, 1, 0]));
}

#[test]
fn iterations_without_stage_2_work_are_left_out() {
    // A row, in which a cell takes arm 5 and holds 7. Then the `if` takes arm 0.
    assert_eq!(body(&loops::stage1(&[&[0], &[], &[0, 7, -2]])), json!([1, 1, 5, 7, 0, 0, 0]));
}

#[test]
fn a_position_in_mixed_data_is_stored_like_a_decision() {
    assert_eq!(body(&stack::stage1("x x over").unwrap()), json!([1, 0, 1, 0, 1, 2, 0, 0]));
}

#[test]
fn a_tree_is_stored_children_first_with_links_that_count_back() {
    let (empty, seven, nine) = (json!([1, 0]), json!([1, 1, 0, 2, 7, 1]), json!([1, 1, 1, 2, 9, 1]));
    let nodes = [&empty, &empty, &seven, &empty, &nine, &json!([0])];
    let expected: Value = nodes.into_iter().flat_map(|node| node.as_array().unwrap().clone()).collect();
    assert_eq!(body(&select::stage1(vec![9, 7])), expected);
}

#[test]
fn shared_nodes_are_numbered_for_each_function_as_they_are_first_linked() {
    // Each row is a node: its function from 1, its state, and its links to `high` and to `low`.
    #[rustfmt::skip]
    let expected = json!([
        2, 1, 1, 0,
        1, 1, 1, 1,
        1, 0, 0, 2,
        1, 2, 2, 0,
        2, 2, 0, 2,
        2, 0, 2, 1,
        0
    ]);
    assert_eq!(body(&automaton::high::stage1(1)), expected);
}
