use staged::{staged, Next};

#[staged]
fn pad(width: usize, name: Next<&str>) -> Next<String> {
    next!(format!("{:>width$}", prev!(name)))
}

fn main() {}
