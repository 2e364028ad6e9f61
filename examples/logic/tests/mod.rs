mod command_line;
mod errors;
mod evaluation;
mod random;
mod specialisation;
mod table1;

use crate::options::{ABSTRACTIONS, UNFOLDINGS};
use crate::search::{Limits, Outcome, Query};
use crate::specialiser::Strategy;
use crate::syntax::{Constructor, Program};

/// Functions that many of the tests' programs use.
const LIBRARY: &str = "
data Nat = Z | S Nat
data Pair a b = Pair a b
coin = 0 ? 1
double x = x + x
loop = loop
not b = case b of { True -> False; False -> True }
from n = n : from (n + 1)
take n xs = if n == 0 then [] else case xs of { [] -> []; y : ys -> y : take (n - 1) ys }
map f xs = case xs of { [] -> []; y : ys -> f y : map f ys }
add m n = case m of { Z -> n; S k -> S (add k n) }
";

fn with_library(text: &str) -> Program {
    crate::resolve::load(&format!("{text}\n{LIBRARY}")).unwrap()
}

fn strategies() -> impl Iterator<Item = Strategy> {
    UNFOLDINGS
        .into_iter()
        .flat_map(|(_, unfolding)| ABSTRACTIONS.map(|(_, abstraction)| Strategy { unfolding, abstraction }))
}

fn unsplit(program: &Program, name: &str, arguments: &[Vec<Constructor>], limits: Limits) -> Outcome {
    Query::new(arguments).unsplit(program, name, limits)
}
