use staged::{staged, Next};
use std::collections::BTreeSet;

fn words(text: &str) -> BTreeSet<String> {
    text.split(' ').map(str::to_owned).collect()
}

#[staged]
fn has(text: &str, word: Next<&str>) -> Next<bool> {
    let words = words(text);
    next!(hold!(words).contains(prev!(word)))
}

fn main() {}
