//! The files that pin what `infer` holds. See `tests/stored/README.md`.

use crate::stored_files::read_or_add;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The fingerprint's position in a stored boundary.
const FINGERPRINT: usize = 3;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("stored/inferred/v1")
}

/// A release may write another fingerprint, as long as the old one loads.
fn without_fingerprint(json: &[u8]) -> Vec<Value> {
    let mut items: Vec<Value> = serde_json::from_slice(json).unwrap();
    items.remove(FINGERPRINT);
    items
}

/// A test for each `function(stage-1 arguments) on [each stage-2 argument];`, whose file is `group.function.json`.
macro_rules! pinned {
    ($($group:ident in $($module:ident)::+ { $($function:ident $early:tt on $late:expr;)* })*) => {
        $(mod $group {
            use super::*;
            use crate::inferred::$($module)::+ as functions;

            $(#[test]
            fn $function() {
                use functions::$function as function;
                let written_now = serde_json::to_vec(&function::stage1 $early).unwrap();
                let stored = read_or_add(&folder().join(pinned!(@file $group $function)), &written_now);
                let loaded: function = serde_json::from_slice(&stored).unwrap();
                for late in $late {
                    assert_eq!(loaded.stage2(late), pinned!(@plain function $early late), "on {late}");
                }
                assert_eq!(without_fingerprint(&written_now), without_fingerprint(&stored));
            })*
        })*

        const FILES: &[&str] = &[$($(pinned!(@file $group $function),)*)*];
    };
    (@file $group:ident $function:ident) => { concat!(stringify!($group), ".", stringify!($function), ".json") };
    (@plain $function:ident ($($early:expr),*) $late:ident) => { $function($($early,)* $late) };
}

const NUMBERS: [i64; 5] = [-1, 0, 2, 3, 60];
const SIZES: [usize; 3] = [0, 1, 2];
const LIST: &[i64] = &[3, -2, 1];
const TEXT: &str = " a=B=c ";

fn map() -> BTreeMap<u8, i64> {
    BTreeMap::from([(1, 10), (2, 20)])
}

fn set() -> BTreeSet<u8> {
    BTreeSet::from([1, 2])
}

// The floats are ones for which every platform gives exact results.
pinned! {
    result_types in result_types {
        float_algebra(4.0) on NUMBERS;
        float_analysis(0.0, 1.0) on NUMBERS;
        integer_algebra(-7, 17) on NUMBERS;
        bits(b'h') on NUMBERS;
        characters('c', true) on NUMBERS;
        text_slices(TEXT) on NUMBERS;
        text_copies(TEXT) on NUMBERS;
        text_searches(TEXT) on NUMBERS;
        sequences(vec![1, 2, 3]) on NUMBERS;
        joined(vec!["a".into(), "b".into()]) on NUMBERS;
        adaptors(vec![1, 2, 3]) on NUMBERS;
        consumers(vec![1, 2, 3]) on NUMBERS;
        optionals(Some(4), Ok(2)) on NUMBERS;
        collections(map(), set(), [5, 6].into()) on NUMBERS;
    }
    unknown_methods in unknown_methods {
        sinh_beside_a_number(0.0) on [0.0, 1.5];
        unknown_of_floats(0.0, 1.0) on NUMBERS;
        unknown_of_integers(11) on NUMBERS;
        unknown_of_text(TEXT, 'c') on NUMBERS;
        unknown_of_sequences(vec![1, 2, 3]) on NUMBERS;
        unknown_of_optionals(Some(4), Err(2)) on NUMBERS;
        unknown_of_collections(map(), set()) on NUMBERS;
    }
    receivers in receivers {
        reads_a_list(LIST.into()) on NUMBERS;
        reads_a_string(TEXT.into()) on NUMBERS;
        reads_collections(map(), set()) on NUMBERS;
        may_change(LIST.into(), TEXT.into()) on NUMBERS;
        changes_late(LIST.into()) on NUMBERS;
        changes_early(LIST.into()) on NUMBERS;
        consumes(Some("ab".into()), vec!["c".into(), "d".into()]) on SIZES;
        uses_a_cell(4) on NUMBERS;
    }
    rewrites in rewrites {
        folded(LIST) on NUMBERS;
        each(LIST) on NUMBERS;
        any_and_all(LIST) on NUMBERS;
        first_found(LIST) on NUMBERS;
        sum_and_product(LIST) on NUMBERS;
        extremes(LIST) on NUMBERS;
        collected(3) on NUMBERS;
        filtered(LIST) on NUMBERS;
        left_as_methods(LIST.into()) on NUMBERS;
        guarded(0) on NUMBERS;
        matched_again(Some(4)) on NUMBERS;
        tuples(4) on NUMBERS;
        formats("ab", 4) on NUMBERS;
        other_macros(4) on NUMBERS;
        climbs(1) on NUMBERS;
        late_argument(3) on NUMBERS;
        two_steps(3) on NUMBERS;
        automaton(1) on NUMBERS;
    }
    fallible in rewrites::fallible {
        tried_fold(LIST) on NUMBERS;
        tried_collect(LIST) on NUMBERS;
        questioned(LIST) on NUMBERS;
    }
    default_path in generated_tokens::default_path {
        copied_text(" a=B ".into()) on SIZES;
        cloned_by_path(("a".into(), 2)) on SIZES;
        coerced("abc".into()) on SIZES;
        copied_slice(LIST.into()) on SIZES;
        cloned_by_method("ab".into()) on SIZES;
        dereferenced(vec![2, 5]) on SIZES;
    }
    reexported in generated_tokens::reexported {
        copied_text(" a=B ".into()) on SIZES;
        cloned_by_path(("a".into(), 2)) on SIZES;
        coerced("abc".into()) on SIZES;
        copied_slice(LIST.into()) on SIZES;
        cloned_by_method("ab".into()) on SIZES;
        dereferenced(vec![2, 5]) on SIZES;
    }
    relative_path in generated_tokens::relative_path {
        copied_text(" a=B ".into()) on SIZES;
        cloned_by_path(("a".into(), 2)) on SIZES;
        coerced("abc".into()) on SIZES;
        copied_slice(LIST.into()) on SIZES;
        cloned_by_method("ab".into()) on SIZES;
        dereferenced(vec![2, 5]) on SIZES;
    }
}

#[test]
fn every_file_has_its_test() {
    let names = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let orphans: Vec<String> = names.filter(|name| !FILES.contains(&name.as_str())).collect();
    assert!(orphans.is_empty(), "{orphans:?}");
}
