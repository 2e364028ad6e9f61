use staged::{staged, Next};

#[staged]
fn divide(n: u8, x: Next<u8>) -> Option<Next<u8>> {
    (n > 0).then(|| next!(prev!(x) / hold!(n)))
}

#[staged]
fn halve(x: Next<u8>) -> Next<u8> {
    divide(2, x).unwrap()
}

fn main() {}
