#![deny(unused_variables)]

use staged::{staged, Next};

#[staged]
pub fn zero(early: u8, late: Next<u8>) -> Next<u8> {
    next!(0)
}

fn main() {}
