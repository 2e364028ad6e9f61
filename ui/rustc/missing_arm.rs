use staged::{staged, Next};

#[staged]
fn digit(on: bool) -> Next<u8> {
    match on {
        true => next!(1),
    }
}

fn main() {}
