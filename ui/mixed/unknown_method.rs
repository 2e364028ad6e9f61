use staged::{staged, Next};

#[staged]
fn smaller(x: Next<i32>, y: Next<i32>) -> Next<i32> {
    let mut both = vec![x, y];
    both.sort();
    both[0]
}

fn main() {}
