use staged::{staged, Next};

#[staged]
fn constant() -> Next<u8> {
    next!(hold!())
}

fn main() {}
