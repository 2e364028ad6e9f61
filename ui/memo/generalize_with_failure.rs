use staged::{staged, Next};

#[staged(memo(limit = 4, generalize))]
fn walk(n: u8, x: Next<u8>) -> Option<Next<u8>> {
    walk(n.checked_sub(1)?, x)
}

fn main() {}
