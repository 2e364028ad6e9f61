use staged::{staged, Next};

#[staged]
fn count(items: Next<Vec<Next<u8>>>) -> Next<usize> {
    next!(prev!(items).len())
}

fn main() {}
