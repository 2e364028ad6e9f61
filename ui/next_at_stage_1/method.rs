use staged::{staged, Next};

#[staged]
fn length(text: Next<&str>) -> Next<usize> {
    text.len()
}

fn main() {}
