use staged::{staged, Next};

#[staged]
fn count(x: Next<String>) -> Next<usize> {
    let values = vec![x];
    let count = move || values.len();
    hold!(count(): usize)
}

fn main() {}
