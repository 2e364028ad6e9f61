use staged::{staged, Next};

#[staged]
fn scale(by: &u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) * hold!(*by))
}

#[staged]
fn pick(list: &[u8], i: Next<usize>, x: Next<u8>) -> Next<u8> {
    next!(1 + prev!(scale(&list[i], x)))
}

fn main() {}
