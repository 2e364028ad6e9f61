//! A dot product, with the weights early and the other vector late.

use staged::{staged, Next};

/// The sum of each weight times the number at its place in `xs`.
///
/// An iteration with no stage-2 work stores nothing, so the boundary lists the nonzero weights alone.
#[staged(unsplit)]
pub fn dot(weights: &[f64], xs: Next<&[f64]>) -> Next<f64> {
    let mut sum: Next<f64> = next!(0.0);
    for (i, &weight) in weights.iter().enumerate() {
        if weight != 0.0 {
            next!(prev!(sum) += hold!(weight) * prev!(xs)[hold!(i)]);
        }
    }
    sum
}
