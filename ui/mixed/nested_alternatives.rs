use staged::{staged, Next};

#[staged]
fn either(x: Next<u8>, y: Next<u8>, n: u8) -> Next<u8> {
    match Some((n, x, y)) {
        Some((0, z, _) | (_, _, z)) => z,
        None => next!(0),
    }
}

fn main() {}
