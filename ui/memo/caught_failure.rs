use staged::{staged, Next};

#[staged(memo)]
fn walk(n: u8, x: Next<u8>) -> Option<Next<u8>> {
    match walk(n.checked_sub(1)?, x) {
        Some(y) => Some(y),
        None => Some(x),
    }
}

fn main() {}
