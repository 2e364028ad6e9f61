use staged::{staged, Next};

#[staged]
fn count(items: Vec<u8>) -> Next<usize> {
    hold!(items.len())
}

#[staged]
fn either(items: Vec<u8>, flag: Next<bool>) -> Next<usize> {
    next!(if prev!(flag) { prev!(count(items)) } else { prev!(count(items)) + 1 })
}

fn main() {}
