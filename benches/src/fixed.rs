//! The early inputs that `build.rs` specialises to, and the one staged function that no example shares.

use staged::{staged, Next};

pub const EXPONENT: u32 = 45;

/// It parses to 60 nodes.
pub const FORMULA: &str = "(a * x * x + b * x + c) / (1.5 + y * y) - (x - a) * (y - b) * (z - c) \
    + 0.25 * (x * y + y * z + z * x) / (a + b + c + 2) - (-z) * (3.5 - x / 7)";
/// In alphabetical order, as `exmex` takes their values.
pub const NAMES: [&str; 6] = ["a", "b", "c", "x", "y", "z"];

/// Its branches depend on the data.
pub const COLLATZ: &str = include_str!("../../examples/bytecode/collatz.txt");

#[staged(unsplit, residual)]
pub fn power(base: Next<f64>, exp: u32) -> Next<f64> {
    if exp == 0 {
        next!(1.0)
    } else if exp % 2 == 0 {
        power(next!(prev!(base) * prev!(base)), exp / 2)
    } else {
        next!(prev!(base) * prev!(power(base, exp - 1)))
    }
}
