//! The format of a file of numbers.

use crate::common::error::Error;
use std::num::IntErrorKind::{NegOverflow, PosOverflow};

/// Whole numbers with white space between them, each of which may be followed by a comma.
pub fn parse(text: &str) -> Result<Vec<i32>, Error> {
    let mut numbers = Vec::new();
    let mut offset = 0;
    for word in text.split(|c: char| c.is_ascii_whitespace()) {
        if !word.is_empty() {
            numbers.push(number(word).map_err(|problem| Error::at(offset, problem))?);
        }
        offset += word.len() + 1;
    }
    if numbers.is_empty() {
        return Err(Error::new("the file has no numbers"));
    }
    Ok(numbers)
}

/// A comma inside a word is refused: `1,234` could be one number, two numbers or a fraction.
fn number(word: &str) -> Result<i32, String> {
    let digits = word.strip_suffix(',').unwrap_or(word);
    digits.parse::<i32>().map_err(|error| match error.kind() {
        PosOverflow | NegOverflow => format!("this number is outside {} to {}", i32::MIN, i32::MAX),
        _ => "expected a whole number such as -1234, then a space or a line break".to_owned(),
    })
}
