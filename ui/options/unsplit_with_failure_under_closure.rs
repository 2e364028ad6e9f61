use staged::{staged, Next};

#[staged(unsplit)]
fn scaled_sum(factor: Option<u8>, terms: Next<&[u8]>) -> Option<Next<u8>> {
    Some(next!(prev!(terms).iter().map(|term| term * hold!(factor?)).sum()))
}

fn main() {}
