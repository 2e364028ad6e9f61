use staged::{staged, Next};
use std::time::Duration;

#[staged]
fn remaining(spent: Duration, x: Next<f64>) -> Next<f64> {
    next!(prev!(x) - hold!(spent.as_secs_f64()).round())
}

fn main() {
    remaining::stage1(Duration::ZERO).stage2(2.0);
}
