//! What is stored loads as the same boundary.

use crate::format::items;
use crate::functions::{loops, select, wide};
use crate::samples::{self, Stored};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use staged::{staged, Next};
use std::borrow::Cow;

/// Through each format in turn.
pub fn reloaded<B: Serialize + DeserializeOwned>(boundary: &B) -> B {
    let boundary: B = serde_json::from_str(&serde_json::to_string(boundary).unwrap()).unwrap();
    let boundary: B = serde_json::from_value(serde_json::to_value(boundary).unwrap()).unwrap();
    postcard::from_bytes(&postcard::to_allocvec(&boundary).unwrap()).unwrap()
}

#[test]
fn every_kind_of_boundary_loads_as_it_was_from_every_format() {
    for sample in samples::all() {
        for stored in [Stored::Json(&sample.json), Stored::Value(&sample.value), Stored::Postcard(&sample.postcard)] {
            assert_eq!((sample.load)(stored).as_ref(), Ok(&sample.intact), "{} from {stored:?}", sample.name);
        }
    }
}

#[test]
fn every_path_through_jumps_and_loops_loads_as_it_was() {
    let mut rng = fastrand::Rng::with_seed(1);
    for n in 0..210 {
        let rows: Vec<Vec<i64>> =
            (0..rng.u8(..5)).map(|_| (0..rng.u8(..4)).map(|_| rng.i64(-4..6)).collect()).collect();
        let rows: Vec<&[i64]> = rows.iter().map(Vec::as_slice).collect();
        let boundaries = (loops::stage1(&rows), wide::stage1(n), select::stage1((0..n).map(|_| rng.i32(..)).collect()));
        assert_eq!(reloaded(&boundaries), boundaries);
    }
}

#[test]
fn a_boundary_is_stored_inside_other_data() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Message {
        trees: Vec<select>,
        after: String,
    }
    let message = Message { trees: vec![select::stage1(vec![2, 1]), select::stage1(vec![])], after: "end".into() };
    assert_eq!(reloaded(&message), message);
}

#[test]
fn a_held_boundary_is_stored_like_any_held_value() {
    #[staged(serde)]
    fn both(tree: select, list: Vec<i32>, k: Next<usize>) -> Next<[Option<i32>; 2]> {
        next!([hold!(tree).stage2(prev!(k)), prev!(select(list, k))])
    }
    assert_eq!(reloaded(&both::stage1(select::stage1(vec![4, 3]), vec![8, 9])).stage2(1), [Some(4), Some(9)]);
}

#[test]
fn a_held_cow_outlives_its_input() {
    #[staged(serde)]
    fn greet<'a>(name: Cow<'a, str>, mark: Next<char>) -> Next<String> {
        next!(format!("{}{}", hold!(name), prev!(mark)))
    }
    let loaded: greet<'static> = reloaded(&greet::stage1("a \"b\"".into()));
    assert_eq!(loaded.stage2('!'), "a \"b\"!");
}

#[test]
fn a_borrowed_slice_is_stored_though_it_cannot_be_loaded() {
    #[staged(serde)]
    fn pick(items: &[i32], at: Next<usize>) -> Next<i32> {
        next!(hold!(items)[prev!(at)])
    }
    assert_eq!(serde_json::to_value(pick::stage1(&[1, 2])).unwrap()[4], serde_json::json!([1, 2]));
}

#[test]
fn callees_in_the_block_need_no_option_of_their_own() {
    #[staged]
    mod block {
        use staged::Next;

        #[staged(serde)]
        pub fn outer(n: i32, x: Next<i32>) -> Next<i32> {
            inner(n, x)
        }

        fn inner(n: i32, x: Next<i32>) -> Next<i32> {
            if n == 0 {
                x
            } else {
                inner(n - 1, next!(prev!(x) + hold!(n)))
            }
        }
    }
    assert_eq!(reloaded(&block::outer::stage1(3)).stage2(10), 16);
}

#[test]
fn the_nodes_of_a_call_that_failed_are_left_out() {
    #[staged(serde)]
    fn digits(text: &[u8], x: Next<u32>) -> Option<Next<u32>> {
        let [first, rest @ ..] = text else { return Some(x) };
        let rest = digits(rest, x).unwrap_or(next!(0));
        let digit: u32 = char::from(*first).to_digit(10)?;
        Some(next!(prev!(rest) + hold!(digit)))
    }
    let (long, short) = (digits::stage1(b"12x345").unwrap(), digits::stage1(b"12x").unwrap());
    assert_eq!(items(&long), items(&short));
    assert_eq!(reloaded(&long).stage2(100), 3);
}
