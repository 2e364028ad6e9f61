use staged::{staged, Next};

#[staged]
fn greet(greeting: String, name: Next<&str>) -> Next<String> {
    next!(format!("{greeting}, {}", prev!(name)))
}

fn main() {}
