use staged::{staged, Next};

#[staged]
fn add(text: &str, x: Next<u8>) -> Next<Option<u8>> {
    let n: u8 = text.parse().ok()?;
    next!(prev!(x).checked_add(hold!(n)))
}

fn main() {}
