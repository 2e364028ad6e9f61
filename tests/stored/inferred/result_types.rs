//! A call whose result type the macro knows is held whole. Of any other call, only the operands are.
//!
//! `format!` expects no type, so each element of these tuples is held, or not, by what the macro knows of its method.

use staged::{staged, Next};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[staged(infer, serde, unsplit)]
pub fn float_algebra(w: f64, x: Next<i64>) -> Next<String> {
    let parts = (w.abs(), w.signum(), w.floor(), w.ceil(), w.round(), w.trunc(), w.fract(), w.recip());
    format!("{x} {parts:?} {:?}", (w.min(1.0), w.max(1.0), w.clamp(0.0, 1.0), w.sqrt(), w.mul_add(2.0, 1.0)))
}

#[staged(infer, serde, unsplit)]
pub fn float_analysis(zero: f64, one: f64, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (zero.exp(), zero.exp2(), zero.sin(), zero.cos(), zero.tan(), zero.tanh(), zero.atan(), zero.sin_cos()),
        (one.ln(), one.log2(), one.log10(), one.cbrt(), one.powi(2), one.powf(2.0), zero.atan2(one), one.hypot(zero)),
    )
}

#[staged(infer, serde, unsplit)]
pub fn integer_algebra(n: i64, m: u32, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (n.pow(2), n.rem_euclid(3), n.div_euclid(3), n.abs_diff(9), n.unsigned_abs(), m.div_ceil(4), m.isqrt()),
        (n.wrapping_mul(3), n.saturating_sub(1), n.checked_div(0), m.next_power_of_two(), m.ilog2(), m.ilog10()),
    )
}

#[staged(infer, serde, unsplit)]
pub fn bits(n: u8, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (n.count_ones(), n.count_zeros(), n.leading_zeros(), n.trailing_zeros(), n.rotate_left(1), n.rotate_right(1)),
        (n.to_ascii_lowercase(), n.to_ascii_uppercase(), n.is_power_of_two(), n.to_string()),
    )
}

#[staged(infer, serde, unsplit)]
pub fn characters(c: char, flag: bool, x: Next<i64>) -> Next<String> {
    format!("{x} {:?}", (c.to_digit(16), c.to_ascii_uppercase(), c.len_utf8(), c.is_alphabetic(), flag.then_some(c)))
}

#[staged(infer, serde, unsplit)]
pub fn text_slices(text: &str, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (text.trim(), text.trim_start(), text.trim_end(), text.trim_matches(' '), text.trim_start_matches(' ')),
        (
            text.trim_end_matches(' '),
            text.strip_prefix(' '),
            text.strip_suffix(' '),
            text.get(1..),
            text.split_at(2),
            text.split_once('='),
            text.rsplit_once('=')
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn text_copies(text: &str, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (
            text.to_owned(),
            text.to_lowercase(),
            text.to_uppercase(),
            text.to_ascii_lowercase(),
            text.to_ascii_uppercase()
        ),
        (text.replace('=', ":"), text.repeat(2), text.to_owned().into_bytes(), text.to_owned().into_boxed_str()),
    )
}

#[staged(infer, serde, unsplit)]
pub fn text_searches(text: &str, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?} {:?}",
        (text.len(), text.find('='), text.rfind('='), text.contains('='), text.starts_with('a'), text.ends_with('a')),
        (
            text.chars().next(),
            text.bytes().next(),
            text.char_indices().next(),
            text.lines().next(),
            text.parse::<i32>().ok()
        ),
        (
            text.split('=').next(),
            text.splitn(2, '=').last(),
            text.rsplit('=').next(),
            text.split_whitespace().next(),
            text.split_ascii_whitespace().next(),
            text.split_terminator('=').next(),
            text.split_inclusive('=').next()
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn sequences(list: Vec<i64>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (list.first().copied(), list.last().cloned(), list.get(1).copied(), list.binary_search(&2), list.contains(&2)),
        (
            list.split_first().map(|(first, _)| *first),
            list.split_last().map(|(last, _)| *last),
            list.split_at(1).1.to_vec(),
            list.chunks(2).map(|chunk| chunk[0]).last(),
            list.windows(2).map(|pair| pair[1]).next(),
            list.chunks_exact(2).map(|pair| pair[1]).next(),
            list.as_slice().to_vec()
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn joined(words: Vec<String>, x: Next<i64>) -> Next<String> {
    format!("{x} {:?}", (words.join("-"), words.concat(), words[0].as_str().to_owned(), words[0].as_bytes().to_vec()))
}

#[staged(infer, serde, unsplit)]
pub fn adaptors(list: Vec<i64>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (
            list.iter().copied().rev().nth(1),
            list.iter().cloned().skip(1).last(),
            list.iter().copied().take(2).max(),
            list.iter().copied().step_by(2).min(),
            list.iter().copied().chain([9]).next_back(),
            list.iter().copied().cycle().nth(7),
            list.iter().copied().enumerate().last(),
            list.iter().copied().zip(0..2u8).last()
        ),
        (
            list.iter().copied().filter(|n| *n > 1).last(),
            list.iter().copied().take_while(|n| *n < 3).last(),
            list.iter().copied().skip_while(|n| *n < 2).last(),
            list.iter().filter_map(|n| n.checked_sub(1)).last(),
            list.iter().flat_map(|n| [*n, 0]).nth(2),
            list.iter().copied().peekable().next()
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn consumers(list: Vec<i64>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (
            list.iter().count(),
            list.iter().sum::<i64>(),
            list.iter().product::<i64>(),
            list.iter().position(|n| *n == 2),
            list.iter().rposition(|n| *n == 2),
            list.iter().any(|n| *n > 2),
            list.iter().all(|n| *n > 2)
        ),
        (
            list.iter().copied().find(|n| *n > 1),
            list.iter().copied().reduce(|a, b| a - b),
            list.iter().fold(1i64, |a, n| a - n),
            list.iter().copied().min_by_key(|n| n % 2),
            list.iter().copied().max_by_key(|n| n % 2),
            list.iter().copied().min_by(i64::cmp),
            list.iter().copied().max_by(i64::cmp),
            list.iter().map(|n| n + 1).collect::<Vec<_>>()
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn optionals(n: Option<i64>, parsed: Result<u8, u8>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (n.unwrap(), n.expect("given"), n.unwrap_or(0), n.unwrap_or_default(), n.unwrap_or_else(|| 7), parsed.ok()),
        (
            n.filter(|n| *n > 9),
            n.or(Some(1)),
            n.map(|n| n > 0),
            n.map_or(false, |n| n > 0),
            n.and_then(|n| n.checked_neg()),
            n.as_ref().copied(),
            n.iter().copied().next(),
            n.is_some_and(|n| n > 0)
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn collections(map: BTreeMap<u8, i64>, set: BTreeSet<u8>, queue: VecDeque<i64>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (map.get(&1).copied(), map.keys().copied().next(), map.values().copied().next(), map.contains_key(&1)),
        (set.iter().copied().next(), set.contains(&1), queue.front().copied(), queue.back().copied()),
    )
}
