use staged::{staged, Next};

fn count<T>(items: Vec<T>) -> usize {
    items.len()
}

#[staged]
fn two(x: Next<u8>) -> Next<usize> {
    count(vec![x, x])
}

fn main() {}
