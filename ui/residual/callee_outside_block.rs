use staged::{staged, Next};

#[staged(residual)]
fn scale(by: i64, x: Next<i64>) -> Next<i64> {
    next!(hold!(by) * prev!(x))
}

#[staged(residual)]
fn twice(by: i64, x: Next<i64>) -> Next<i64> {
    scale(by * 2, x)
}

fn main() {
    twice::stage1(3).residual("six_times");
}
