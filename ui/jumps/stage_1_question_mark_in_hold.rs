use staged::{staged, Next};

#[staged]
fn add(text: &str, x: Next<u8>) -> Next<Option<u8>> {
    next!(prev!(x).checked_add(hold!(text.parse().ok()?: u8)))
}

fn main() {}
