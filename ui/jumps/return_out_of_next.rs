use staged::{staged, Next};

#[staged]
fn divide(n: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) / prev!(if n == 0 { return x } else { hold!(n) }))
}

fn main() {}
