use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    let add_n = move |x: u8| x + n;
    next!(hold!(add_n)(prev!(x)))
}

fn main() {}
