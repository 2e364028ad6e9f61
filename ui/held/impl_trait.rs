use staged::{staged, Next};

#[staged]
fn show(value: impl ToString) -> Next<String> {
    next!(hold!(value).to_string())
}

fn main() {}
