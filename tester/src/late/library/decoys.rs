//! Namesakes of other items, with the opposite purity or other fields. No program's names resolve to these.

pub struct Config {
    pub scale: u8,
}

pub struct Meter;

pub fn weigh(value: i64) -> i64 {
    super::effects::tick(value)
}

pub fn tick(by: i64) -> i64 {
    by
}

pub fn stamped(value: i64) -> i64 {
    value
}

pub fn peek() -> i64 {
    0
}
