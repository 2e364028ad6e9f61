use staged::{staged, Next};

#[staged]
fn name(name: String) -> Next<String> {
    next!(hold!(name))
}

fn main() {}
