use staged::{staged, Next};

#[staged]
fn below(limit: u32, x: Next<u32>) -> Next<bool> {
    next!(prev!(x) < limit)
}

fn main() {}
