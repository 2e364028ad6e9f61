use staged::{staged, Next};

struct Road;

impl Road {
    fn len(&self) -> f64 {
        1.5
    }
}

#[staged]
fn show(road: &Road) -> Next<String> {
    next!(hold!(road.len()).to_string())
}

fn main() {}
