//! The benchmarks of the paper's Table 1, with inputs of any size.

use super::resolve::load;
use super::specialiser::{Abstraction, Strategy, Unfolding};
use super::syntax::{Constructor, Program};
use std::iter::{once, repeat_n};

pub const NAMES: [&str; 11] = [
    "allOnes",
    "doubleApp",
    "doubleFlip",
    "lengthApp",
    "kmp",
    "sum",
    "sumSquares",
    "concat",
    "twiceSquare",
    "choose",
    "headPerm",
];

/// The settings that the paper measured.
pub const STRATEGY: Strategy = Strategy { unfolding: Unfolding::One, abstraction: Abstraction::None };

/// Data in prefix order.
pub type Input = Vec<Constructor>;

pub fn program() -> Program {
    load(include_str!("programs/table1.curry")).expect("the file is a valid program")
}

/// Arguments of about `size` elements for the benchmark `name`.
pub fn inputs(program: &Program, name: &str, size: usize) -> Vec<Input> {
    let named = |name: &str| program.constructor(name).expect("the file declares it");
    match name {
        "doubleApp" => vec![numbers(size / 3); 3],
        "doubleFlip" => vec![tree(size, named("Leaf"), named("Fork"))],
        "lengthApp" => vec![numbers(size / 2); 2],
        "kmp" => vec![list(repeat_n(vec![named("A")], size).chain([vec![named("B")]]))],
        "concat" => vec![list(repeat_n(numbers(2), size))],
        _ => vec![numbers(size)],
    }
}

pub fn list(elements: impl Iterator<Item = Input>) -> Input {
    let cells = elements.flat_map(|element| once(Constructor::CONS).chain(element));
    cells.chain(once(Constructor::NIL)).collect()
}

/// Small enough that their fourth powers do not overflow.
fn numbers(count: usize) -> Input {
    list((0..1000).cycle().take(count).map(|number| vec![Constructor::Int(number)]))
}

/// Lopsided, so that a missing flip shows.
fn tree(leaves: usize, leaf: Constructor, fork: Constructor) -> Input {
    if leaves <= 1 {
        return vec![leaf, Constructor::Int(1)];
    }
    let left = leaves.div_ceil(3);
    [vec![fork], tree(left, leaf, fork), tree(leaves - left, leaf, fork)].concat()
}
