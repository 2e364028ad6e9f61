use staged::{staged, Next};

#[staged]
fn top(stack: &[Next<u8>]) -> Next<u8> {
    stack[0]
}

fn main() {}
