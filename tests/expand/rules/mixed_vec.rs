//! Mixed data has its shape at stage 1 and its leaves at stage 2.

use staged::{staged, Next};

#[staged]
fn pick(i: usize, x: Next<u32>, y: Next<u32>) -> Next<u32> {
    let mut both: Vec<Next<u32>> = Vec::new();
    both.push(x);
    both.push(y);
    both[i]
}

fn main() {}
