use staged::{staged, Next};

#[staged]
fn add(n: u8, mut x: Next<u8>) -> Next<u8> {
    for _ in 0..n {
        next!(prev!(x) += 1);
        continue 'outer;
    }
    x
}

fn main() {}
