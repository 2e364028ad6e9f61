use staged::{staged, Next};

#[staged]
fn count(x: Next<i32>) -> Next<usize> {
    let all = vec![x, x];
    next!(prev!(all).len())
}

fn main() {}
