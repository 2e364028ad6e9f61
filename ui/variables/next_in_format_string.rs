use staged::{staged, Next};

#[staged]
fn show(x: Next<u32>) -> Next<String> {
    next!(format!("<{x}>"))
}

fn main() {}
