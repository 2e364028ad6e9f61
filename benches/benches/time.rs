//! The rows that compare time.

use staged_benches::{stopwatch::Stopwatch, Filter};

fn main() {
    staged_benches::run(&mut Stopwatch, &Filter::from_args());
}
