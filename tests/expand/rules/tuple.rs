//! Each stage takes its own components of a tuple.

use staged::{staged, Next};

#[staged]
fn step((count, sum): (u32, Next<u32>)) -> (u32, Next<u32>) {
    (count + 1, next!(prev!(sum) + hold!(count)))
}

fn main() {}
