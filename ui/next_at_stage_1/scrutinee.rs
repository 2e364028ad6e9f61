use staged::{staged, Next};

#[staged]
fn or_zero(x: Next<Option<u8>>) -> Next<u8> {
    match x {
        Some(_) => next!(1),
        None => next!(0),
    }
}

fn main() {}
