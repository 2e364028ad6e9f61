use staged::{staged, Next};

#[staged]
fn add_all(terms: &[u8], x: Next<u8>) -> Next<Option<u8>> {
    let sum = terms.iter().fold(x, |sum, &term| next!(prev!(sum).checked_add(hold!(term))?));
    next!(Some(prev!(sum)))
}

fn main() {}
