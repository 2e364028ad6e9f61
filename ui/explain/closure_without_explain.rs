use staged::{staged, Next};

#[staged]
fn scale(by: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) * hold!(by))
}

#[staged(explain)]
fn apply(x: Next<u8>, f: impl Fn(u8, Next<u8>) -> Next<u8>) -> Next<u8> {
    f(2, x)
}

fn main() {
    apply::stage1(scale::stage1).dot();
}
