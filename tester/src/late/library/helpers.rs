//! Pure functions. Those that call `work` are only ever given early data.

use support::work;

use super::types::{Fail, Fatal, Table};

pub fn weigh(value: i64) -> i64 {
    work(value.rem_euclid(7) + 1)
}

pub fn spread(value: i64) -> Vec<i64> {
    vec![weigh(value), 0, 2]
}

pub fn blend(one: i64, other: i64) -> i64 {
    one.wrapping_mul(3).wrapping_add(other) % 101
}

pub fn note(log: &mut Vec<i64>, value: i64) -> i64 {
    log.push(value);
    value
}

// Each of these panics unless its guard holds.

pub fn head(list: &[i64]) -> i64 {
    work(list[0])
}

pub fn share(among: i64) -> i64 {
    work(100 / among)
}

pub fn forced(value: Option<i64>) -> i64 {
    work(value.unwrap())
}

pub fn entry(table: &Table, name: &str) -> i64 {
    work(table[name])
}

pub fn raised(small: u8) -> i64 {
    work(i64::from(small + 100))
}

pub fn third(text: &str) -> i64 {
    work(i64::from(text.as_bytes()[2]))
}

// Each of these is for `?`, in a function with that kind of result.

pub fn allow(test: bool) -> Option<()> {
    test.then_some(())
}

pub fn require(test: bool) -> Result<(), Fail> {
    allow(test).ok_or(Fail::Refused)
}

pub fn insist(test: bool) -> Result<(), Fatal> {
    allow(test).ok_or_else(|| Fatal(Box::new(0)))
}

pub fn natural(value: i64) -> Option<i64> {
    (value >= 0).then_some(value)
}

pub fn checked(value: i64) -> Result<i64, Fail> {
    natural(value).ok_or(Fail::Negative(value))
}

pub fn vetted(value: i64) -> Result<i64, Fatal> {
    natural(value).ok_or_else(|| Fatal(Box::new(value)))
}
