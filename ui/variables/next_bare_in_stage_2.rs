use staged::{staged, Next};

#[staged]
fn double(x: Next<u32>) -> Next<u32> {
    next!(x * 2)
}

fn main() {}
