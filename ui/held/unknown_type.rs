use staged::{staged, Next};

fn mean(samples: &[f64]) -> f64 {
    samples.iter().sum::<f64>() / samples.len() as f64
}

#[staged]
fn centre(samples: &[f64], x: Next<f64>) -> Next<f64> {
    next!(prev!(x) - hold!(mean(samples)).round())
}

fn main() {
    centre::stage1(&[1.0]).stage2(2.0);
}
