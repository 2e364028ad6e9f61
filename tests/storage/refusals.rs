//! Loading refuses what stage 1 could not have built, and says why, even if the checksum fits.

use crate::format::{body, items, sealed, spell};
use crate::functions::{count, scale, search, select};
use serde::de::DeserializeOwned;
use serde::Serialize;
use serde_json::{json, Value};
use staged::{staged, Next};
use std::fmt::Debug;

#[staged(serde)]
pub mod letters {
    use staged::Next;

    pub fn fork(depth: u8, out: Next<&mut String>) {
        if depth > 0 {
            fork(depth - 1, out);
            stem(depth - 1, out);
        }
    }

    pub fn stem(depth: u8, out: Next<&mut String>) {
        next!(prev!(out).push(hold!(char::from(b'a' + depth): char)));
        fork(depth, out)
    }

    #[staged(memo)]
    pub fn ring(letter: char, steps: Next<u8>) -> Next<char> {
        let following = if letter == 'b' { 'a' } else { 'b' };
        next!(if prev!(steps) == 0 { hold!(letter) } else { prev!(ring(following, next!(prev!(steps) - 1))) })
    }

    #[staged(memo)]
    pub fn onward(place: usize, steps: Next<u8>) -> Next<u8> {
        if place == 2 {
            return steps;
        }
        next!(match prev!(steps) {
            0 => prev!(onward(place + 1, steps)),
            _ => prev!(onward(place + 1, next!(prev!(steps) - 1))),
        })
    }

    pub fn ping(steps: Next<u8>) -> Next<bool> {
        next!(prev!(steps) == 0 || prev!(pong(next!(prev!(steps) - 1))))
    }

    pub fn pong(steps: Next<u8>) -> Next<bool> {
        next!(prev!(steps) != 0 && prev!(ping(next!(prev!(steps) - 1))))
    }

    pub fn words(text: &str, out: Next<&mut String>) {
        for letter in text.chars() {
            match letter {
                ' ' => continue,
                '!' => {
                    next!(prev!(out).clear());
                    panic!("no shouting");
                }
                '.' => return,
                _ => next!(prev!(out).push(hold!(letter: char))),
            }
        }
        next!(prev!(out).push('…'));
    }
}

#[track_caller]
fn assert_refuses<B: DeserializeOwned + Debug>(stored: Value, cause: &str) {
    let message = serde_json::from_value::<B>(stored).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[track_caller]
fn assert_refuses_body<B: Serialize + DeserializeOwned + Debug>(like: &B, forged: Value, cause: &str) {
    serde_json::from_value::<B>(sealed(like, &body(like))).expect("the checksum fits");
    assert_refuses::<B>(sealed(like, &forged), cause);
}

fn with_item(boundary: &impl Serialize, position: usize, item: Value) -> Value {
    let mut items = items(boundary);
    items[position] = item;
    items.into()
}

#[test]
fn another_functions_boundary_is_refused_by_name() {
    let cause = "cannot load a boundary of `select`: it is the boundary of another function, `count`";
    assert_refuses::<select>(items(&count::stage1(1)).into(), cause);
}

#[test]
fn a_later_format_is_refused() {
    assert_refuses::<count>(
        with_item(&count::stage1(1), 0, json!(2)),
        "format 2, and this release of `staged` reads format 1",
    );
}

#[test]
fn another_version_is_refused() {
    let cause = "stored at `serde(version = 1)`, and the function is at version 2";
    assert_refuses::<scale>(with_item(&scale::stage1(1), 2, json!(1)), cause);
}

#[test]
fn what_is_no_sequence_is_refused() {
    assert_refuses::<count>(json!({ "count": 3 }), "expected a stored boundary of `count`");
}

#[test]
fn missing_and_extra_items_are_refused() {
    let items = items(&count::stage1(2));
    assert_refuses::<count>(items[..5].into(), "cut short (after 5 items)");
    assert_refuses::<count>([&items[..], &[json!(0)]].concat().into(), "items after its checksum");
}

#[test]
fn a_changed_decision_is_refused_by_the_checksum() {
    let mut items = items(&count::stage1(2));
    items.remove(4);
    assert_refuses::<count>(items.into(), "do not match its checksum");
}

#[test]
fn a_count_cannot_be_claimed() {
    assert_refuses_body(&count::stage1(1), json!([u32::MAX, 0]), "4294967295 is not a decision");
}

#[test]
fn an_arm_that_is_not_there_or_leaves_nothing_to_store_is_refused() {
    let like = letters::words::stage1("a b");
    assert_refuses_body(&like, json!([1, 4, 0]), "4 is not a decision that stage 1 could have stored (after 6 items)");
    assert_refuses_body(&like, json!([1, 0, 0]), "0 is not a decision");
    assert_refuses_body(&like, json!([1, 1, 0]), "1 is not a decision");
}

#[test]
fn an_iteration_after_the_one_that_left_the_loop_is_refused() {
    assert_refuses_body(&letters::words::stage1("a."), json!([1, 2, 1, 3, "a", 0]), "1 is not a decision");
}

#[test]
fn a_loop_that_never_breaks_is_refused() {
    assert_refuses_body(&search::stage1(&[]), json!([0, 1, 1, 0]), "stage 1 never finishes");
}

#[test]
fn a_link_out_of_range_is_refused() {
    assert_refuses_body(&spell::stage1(&['a']), json!([1, 1, 1, 0, "a", 2, 0]), "the link 2 is out of range");
    assert_refuses_body(&letters::ring::stage1('a'), json!([1, "a", 1, 1, "b", 2, 0]), "the link 2 is out of range");
    assert_refuses_body(
        &letters::ring::stage1('a'),
        json!([1, "a", u32::MAX, 0]),
        "the link 4294967295 is out of range",
    );
}

#[test]
fn a_cycle_is_refused_where_stage_1_builds_a_tree() {
    assert_refuses_body(&spell::stage1(&['a']), json!([1, 0, "a", 0, 0]), "a cycle that stage 1 could not have built");
}

#[test]
fn a_longer_cycle_is_refused_where_no_argument_changes() {
    let forged = json!([1, 0, 2, 1, 1, 1, 2, 0, 0]);
    assert_refuses_body(&letters::ping::stage1(), forged, "a cycle that stage 1 could not have built");
}

#[test]
fn calls_that_count_up_must_lead_along_a_line() {
    let boundary = letters::onward::stage1(0);
    assert_eq!(body(&boundary), json!([1, 1, 1, 1, 1, 1, 2, 2, 1, 0, 0]));
    let split = json!([1, 1, 1, 2, 1, 0, 1, 0, 0]);
    let (merged, cycle) = (json!([1, 1, 1, 1, 1, 1, 1, 1, 0]), json!([1, 1, 1, 1, 1, 1, 0, 0, 0]));
    for forged in [split, merged, cycle] {
        assert_refuses_body(&boundary, forged, "calls that count up");
    }
}

#[test]
fn a_shared_node_is_refused_without_memo() {
    assert_refuses_body(&letters::fork::stage1(1), json!([1, 1, 2, "a", 1, 1, 0, 2, 1, 0]), "two links share a node");
}

#[test]
fn a_link_to_a_node_of_another_function_is_refused() {
    assert_refuses_body(&letters::fork::stage1(1), json!([1, 1, 1, 1, 1, 0, 2, 1, 0]), "a node of the wrong function");
}

#[test]
fn a_node_that_nothing_links_to_is_refused() {
    assert_refuses_body(&spell::stage1(&[]), json!([1, 1, 1, 1, 0]), "no link from the root");
    assert_refuses_body(&letters::ring::stage1('a'), json!([1, "a", 0, 1, "b", 1, 0]), "no link from the root");
}

#[test]
fn a_boundary_without_a_root_is_refused() {
    assert_refuses_body(&spell::stage1(&[]), json!([0]), "no node for the call itself");
    assert_refuses_body(&letters::stem::stage1(0), json!([1, 1, 0]), "no node for the call itself");
    assert_refuses_body(&letters::ring::stage1('a'), json!([0]), "no node for the call itself");
}

#[test]
fn a_cycle_that_stage_1_builds_loads_even_if_stage_2_would_never_leave_it() {
    #[staged(serde, memo)]
    fn spin(at: u8, enters: Next<bool>) -> Next<u8> {
        if at == 0 {
            next!(if prev!(enters) { prev!(spin(1, enters)) } else { 7 })
        } else {
            spin(1, enters)
        }
    }
    assert_eq!(crate::round_trips::reloaded(&spin::stage1(0)).stage2(false), 7);
}
