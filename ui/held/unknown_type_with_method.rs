use staged::{staged, Next};

#[staged]
fn has(text: &str, word: Next<&str>) -> Next<bool> {
    let words = text.split(' ').map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
    next!(hold!(words).contains(prev!(word)))
}

fn main() {}
