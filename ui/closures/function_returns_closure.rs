use staged::{staged, Next};

#[staged]
fn adder(n: u8) -> impl Fn(Next<u8>) -> Next<u8> {
    move |x| next!(prev!(x) + hold!(n))
}

fn main() {}
