//! Methods of std whose result type the macro must not use for `infer`: it would hold something else.

use staged::{staged, Next};
use std::collections::{BTreeMap, BTreeSet};

#[staged(infer, serde, unsplit)]
pub fn sinh_beside_a_number(w: f64, x: Next<f64>) -> Next<f64> {
    w.sinh() + x
}

#[staged(infer, serde, unsplit)]
pub fn unknown_of_floats(zero: f64, one: f64, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (
            zero.sinh(),
            zero.cosh(),
            zero.asin(),
            one.acos(),
            zero.asinh(),
            one.acosh(),
            zero.atanh(),
            zero.exp_m1(),
            zero.ln_1p()
        ),
        (
            one.log(2.0),
            zero.to_degrees(),
            zero.to_radians(),
            one.copysign(-1.0),
            one.round_ties_even(),
            one.to_bits(),
            one.midpoint(zero)
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn unknown_of_integers(n: u32, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (n.swap_bytes(), n.reverse_bits(), n.leading_ones(), n.trailing_ones(), n.ilog(3), n.next_multiple_of(4)),
        (n.overflowing_add(1), n.to_le_bytes(), n.to_be_bytes(), n.partial_cmp(&1).is_some()),
    )
}

#[staged(infer, serde, unsplit)]
pub fn unknown_of_text(text: &str, c: char, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (text.replacen('=', ":", 1), text.trim_ascii(), text.eq_ignore_ascii_case("a"), text.split_at_checked(1)),
        (
            text.matches('=').next(),
            text.rsplitn(2, '=').next(),
            text.encode_utf16().next(),
            c.len_utf16(),
            c.to_uppercase().next()
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn unknown_of_sequences(list: Vec<i64>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?} {:?}",
        (
            list.partition_point(|n| *n < 2),
            list.repeat(2),
            list.binary_search_by(|n| n.cmp(&2)),
            list.rchunks(2).map(|chunk| chunk[0]).next()
        ),
        (
            list.iter().copied().fuse().next(),
            list.iter().map_while(|n| n.checked_sub(1)).next(),
            list.iter().copied().rfind(|n| *n < 3),
            list.iter().find_map(|n| n.checked_sub(1)),
            list.iter().size_hint()
        ),
    )
}

#[staged(infer, serde, unsplit)]
pub fn unknown_of_optionals(n: Option<i64>, parsed: Result<u8, u8>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?}",
        (n.xor(None), n.and(Some(1u8)), n.or_else(|| Some(1)), n.zip(n), n.map_or_else(|| 0, |n| n + 1), parsed.err())
    )
}

#[staged(infer, serde, unsplit)]
pub fn unknown_of_collections(map: BTreeMap<u8, i64>, set: BTreeSet<u8>, x: Next<i64>) -> Next<String> {
    format!(
        "{x} {:?}",
        (
            set.first().copied(),
            set.last().copied(),
            set.range(1..).copied().next(),
            map.first_key_value().map(|(key, _)| *key)
        )
    )
}
