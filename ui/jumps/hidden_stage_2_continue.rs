use staged::{staged, Next};

macro_rules! skip_if {
    ($condition:expr) => {
        if $condition {
            continue;
        }
    };
}

#[staged]
fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
    for &term in terms {
        next!(skip_if!(prev!(x) > 100));
        next!(prev!(x) += hold!(term));
    }
    x
}

fn main() {}
