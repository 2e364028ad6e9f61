use staged::{staged, Next};

#[staged]
fn check(word: &str, x: Next<Option<u8>>) -> usize {
    next!(prev!(x)?);
    word.len()
}

fn main() {}
