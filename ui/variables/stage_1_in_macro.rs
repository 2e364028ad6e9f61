use staged::{staged, Next};

#[staged]
fn repeat(count: usize, x: Next<u8>) -> Next<Vec<u8>> {
    next!(vec![prev!(x); count])
}

fn main() {}
