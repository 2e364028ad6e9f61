//! A stored boundary loads into a function with the same tokens, and into no other.

use serde::de::DeserializeOwned;
use serde::Serialize;

/// A module with a callee, and a caller that is the same in every module.
macro_rules! program {
    ($name:ident, $($callee:tt)*) => {
        mod $name {
            use staged::{staged, Next};

            $($callee)*

            #[staged(serde)]
            pub fn caller(n: u8, x: Next<u8>) -> Next<u8> {
                callee(n, x)
            }
        }
    };
}

program! { original,
    #[staged(serde)]
    pub fn callee(n: u8, x: Next<u8>) -> Next<u8> { if n == 0 { x } else { callee(n - 1, next!(prev!(x) & !hold!(n))) } }
}

program! { reformatted,
    /// Now with docs, and options that store nothing.
    #[staged(serde, tail, explain)]
    #[inline]
    pub(crate) fn callee(n: u8, x: Next<u8>,) -> Next<u8> {
        if n==0 { x } else {
            // A comment.
            callee(n-1, next!(prev!( x )&!hold!(n)),)
        }
    }
}

program! { edited,
    #[staged(serde)]
    pub fn callee(n: u8, x: Next<u8>) -> Next<u8> { if n == 0 { x } else { callee(n - 1, next!(prev!(x) | !hold!(n))) } }
}

program! { raised,
    #[staged(serde(version = 1))]
    pub fn callee(n: u8, x: Next<u8>) -> Next<u8> { if n == 0 { x } else { callee(n - 1, next!(prev!(x) & !hold!(n))) } }
}

program! { memoized,
    #[staged(serde, memo)]
    pub fn callee(n: u8, x: Next<u8>) -> Next<u8> { if n == 0 { x } else { callee(n - 1, next!(prev!(x) & !hold!(n))) } }
}

fn moved<B: DeserializeOwned>(boundary: &impl Serialize) -> Result<B, String> {
    serde_json::from_value(serde_json::to_value(boundary).unwrap()).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_changed<B: DeserializeOwned>(boundary: &impl Serialize) {
    let message = moved::<B>(boundary).err().expect("it is refused");
    assert!(message.contains("the function or a staged callee has changed"), "{message}");
}

#[test]
fn spacing_comments_visibility_and_other_options_make_no_difference() {
    assert_eq!(moved::<reformatted::callee>(&original::callee::stage1(2)).unwrap().stage2(7), 4);
    assert_eq!(moved::<reformatted::caller>(&original::caller::stage1(2)).unwrap().stage2(7), 4);
}

#[test]
fn an_edit_to_stage_2_code_is_refused() {
    assert_changed::<edited::callee>(&original::callee::stage1(2));
}

#[test]
fn adding_memo_is_refused() {
    assert_changed::<memoized::callee>(&original::callee::stage1(2));
}

#[test]
fn a_caller_changes_with_its_callees_tokens_and_version() {
    assert_changed::<edited::caller>(&original::caller::stage1(2));
    assert_changed::<raised::caller>(&original::caller::stage1(2));
}

#[test]
fn the_function_passed_as_a_closure_counts_as_a_callee() {
    use crate::functions::each;
    let boundary = each::stage1(&[1], |n| original::callee::stage1(n as u8));
    assert!(moved::<each<reformatted::callee>>(&boundary).is_ok());
    assert_changed::<each<edited::callee>>(&boundary);
}

/// The same tokens in `mask`, but `weight` is held only if its type is in sight.
macro_rules! inferred {
    ($name:ident, $($weight:tt)*) => {
        #[staged::staged(serde, infer)]
        mod $name {
            use staged::Next;

            $($weight)*

            pub fn mask(item: i64, x: Next<i64>) -> Next<String> {
                format!("{} {}", weight(item), x)
            }
        }
    };
}

fn weight(item: i64) -> i64 {
    item + 1
}

inferred!(
    in_sight,
    fn weight(item: i64) -> i64 {
        super::weight(item)
    }
);
inferred!(
    also_in_sight,
    fn weight(item: i64) -> i64 {
        super::weight(item)
    }
);
inferred!(out_of_sight, use super::weight;);

#[test]
fn an_inferred_boundary_loads_only_where_the_same_expressions_are_held() {
    assert_eq!(moved::<also_in_sight::mask>(&in_sight::mask::stage1(1)).unwrap().stage2(8), "2 8");
    assert_eq!(out_of_sight::mask::stage1(1).stage2(8), "2 8");
    assert_changed::<out_of_sight::mask>(&in_sight::mask::stage1(1));
}
