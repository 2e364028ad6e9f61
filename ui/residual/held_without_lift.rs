use staged::{staged, Next};

struct Gain(f64);

#[staged(residual)]
fn amplify(gains: Vec<Gain>, x: Next<f64>) -> Next<f64> {
    next!(hold!(gains)[0].0 * prev!(x))
}

fn main() {}
