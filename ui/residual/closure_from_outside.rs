use staged::{staged, Next};

#[staged(residual)]
fn twice(x: Next<i64>, step: impl Fn(Next<i64>) -> Next<i64>) -> Next<i64> {
    step(step(x))
}

fn main() {}
