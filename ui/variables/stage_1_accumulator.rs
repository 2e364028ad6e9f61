use staged::{staged, Next};

#[staged]
fn repeat(n: u32, x: Next<u32>) {
    let mut sum = 0;
    for _ in 0..n {
        next!(sum += prev!(x));
    }
}

fn main() {}
