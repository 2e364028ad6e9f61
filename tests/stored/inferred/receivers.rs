//! A `mut` variable stays at stage 1 under stage-2 control only if its methods there are known to read.

use staged::{staged, Next};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

#[staged(infer, serde, unsplit)]
pub fn reads_a_list(mut list: Vec<i64>, x: Next<i64>) -> Next<String> {
    list.sort();
    let report = if x < 0 {
        String::new()
    } else {
        format!(
            "{x} {:?} {:?}",
            (
                list.len(),
                list.is_empty(),
                list.clone(),
                list.iter().count(),
                list.to_vec(),
                list.as_slice().len(),
                list.contains(&1),
                list.starts_with(&[1]),
                list.ends_with(&[1]),
                list.get(0).is_some(),
                list.first().is_some(),
                list.last().is_some()
            ),
            (
                list.chunks(2).count(),
                list.chunks_exact(2).count(),
                list.windows(2).count(),
                list.split_at(1).0.len(),
                list.split_first().is_some(),
                list.split_last().is_some(),
                list.binary_search(&1).is_ok(),
                list.binary_search_by(|n| n.cmp(&1)).is_ok(),
                list.partition_point(|n| *n < 2).to_string(),
                list.repeat(2).len()
            ),
        )
    };
    format!("{report} {}", list.len())
}

#[staged(infer, serde, unsplit)]
pub fn reads_a_string(mut text: String, x: Next<i64>) -> Next<String> {
    text.push('!');
    let report = if x < 0 {
        String::new()
    } else {
        format!(
            "{x} {:?} {:?}",
            (
                text.as_str().len(),
                text.as_bytes().len(),
                text.chars().count(),
                text.char_indices().count(),
                text.bytes().count(),
                text.lines().count(),
                text.split('=').count(),
                text.rsplit('=').count(),
                text.splitn(2, '=').count(),
                text.split_whitespace().count()
            ),
            (
                text.find('='),
                text.rfind('='),
                text.trim().len(),
                text.trim_start().len(),
                text.trim_end().len(),
                text.split_once('=').is_some(),
                text.strip_prefix('a').is_some(),
                text.strip_suffix('!').is_some(),
                text.parse::<u8>().is_ok()
            ),
        )
    };
    format!("{report} {}", text.len())
}

#[staged(infer, serde, unsplit)]
pub fn reads_collections(mut map: BTreeMap<u8, i64>, mut set: BTreeSet<u8>, x: Next<i64>) -> Next<String> {
    map.insert(0, 0);
    set.insert(0);
    let report = if x < 0 {
        String::new()
    } else {
        format!(
            "{x} {:?} {:?}",
            (
                map.contains_key(&1),
                map.keys().count(),
                map.values().count(),
                map.range(1..).count(),
                map.first_key_value().is_some(),
                map.last_key_value().is_some()
            ),
            (
                set.union(&set).count(),
                set.intersection(&set).count(),
                set.difference(&set).count(),
                set.is_subset(&set)
            ),
        )
    };
    format!("{report} {}", map.len() + set.len())
}

/// Each method only reads, but is not known to. Each has a variable of its own, so that no other hides it.
#[staged(infer, serde, unsplit)]
pub fn may_change(list: Vec<i64>, text: String, x: Next<i64>) -> Next<usize> {
    let (mut backwards, mut checked, mut matched, mut replaced) = (list.clone(), list, text.clone(), text);
    backwards.push(1);
    checked.push(2);
    matched.push('=');
    replaced.push('=');
    let count = if x < 0 {
        0
    } else {
        backwards.rchunks(2).count()
            + checked.split_at_checked(1).iter().count()
            + matched.matches('=').count()
            + replaced.replace('=', "").len()
    };
    count + backwards.len() + checked.len() + matched.len() + replaced.len()
}

#[staged(infer, serde, unsplit)]
pub fn changes_late(mut list: Vec<i64>, x: Next<i64>) -> Next<Vec<i64>> {
    list.reverse();
    if x > 0 {
        list.pop();
    }
    list
}

#[staged(infer, serde, unsplit)]
pub fn changes_early(mut list: Vec<i64>, x: Next<i64>) -> Next<String> {
    let popped = list.pop();
    let removed = list.remove(0);
    list.extend([4, 5, 6]);
    let swapped = list.swap_remove(0);
    let tail = list.split_off(2);
    format!("{x} {popped:?} {removed} {swapped} {tail:?} {list:?}")
}

#[staged(infer, serde, unsplit)]
pub fn consumes(name: Option<String>, words: Vec<String>, x: Next<usize>) -> Next<(String, Option<String>)> {
    (name.map_or(String::new(), |name| name.repeat(x)), words.into_iter().nth(x))
}

#[staged(infer, serde, unsplit)]
pub fn uses_a_cell(n: i64, x: Next<i64>) -> Next<i64> {
    let hits = Cell::new(n * 2);
    hits.set(hits.get() + 1);
    hits.get() * x
}
