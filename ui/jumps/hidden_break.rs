use staged::{staged, Next};

macro_rules! stop_at_zero {
    ($n:expr) => {
        if $n == 0 {
            break;
        }
    };
}

#[staged]
fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
    for &term in terms {
        next!(prev!(x) += hold!(term));
        stop_at_zero!(term);
    }
    x
}

fn main() {}
