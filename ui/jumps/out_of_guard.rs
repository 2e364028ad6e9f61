use staged::{staged, Next};

#[staged]
fn pick(n: Option<u8>, x: Next<u8>) -> Next<u8> {
    match n {
        Some(n) if n > 1 || return next!(0) => hold!(n),
        _ => x,
    }
}

fn main() {}
