//! A stage-1 `match` is a sum too, and a branch nested in an arm shares its tag.

use staged::{staged, Next};

#[staged]
fn cap(limit: Option<u32>, x: Next<u32>) -> Next<u32> {
    match limit {
        None => x,
        Some(limit) => {
            if limit == 0 {
                next!(0)
            } else {
                next!(prev!(x).min(hold!(limit)))
            }
        }
    }
}

fn main() {}
