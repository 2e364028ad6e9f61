//! An entry records how its iteration ended.

use staged::{staged, Next};

#[staged]
fn halve(mut n: u32, mut steps: Next<u32>) -> Next<u32> {
    loop {
        next!(prev!(steps) += 1);
        if n == 1 {
            break;
        }
        next!(prev!(steps) += hold!(n));
        n /= 2;
    }
    steps
}

fn main() {}
