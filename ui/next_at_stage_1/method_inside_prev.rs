use staged::{staged, Next};

#[staged]
fn length(text: Next<String>) -> Next<usize> {
    next!(prev!(text.len()) + 1)
}

fn main() {}
