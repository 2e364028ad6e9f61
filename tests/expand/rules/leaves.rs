//! A recursion that branches is compiled twice from one body, so that its leaves run where they are called.

use staged::{staged, Next};

#[staged]
fn sum(weights: &[i64], x: Next<i64>) -> Next<i64> {
    if let [weight] = weights {
        next!(hold!(*weight) * prev!(x))
    } else {
        let (left, right) = weights.split_at(weights.len() / 2);
        next!(prev!(sum(left, x)) + prev!(sum(right, x)))
    }
}
