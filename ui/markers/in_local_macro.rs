use staged::{staged, Next};

#[staged]
fn apply(add: bool, x: Next<u8>) -> Next<u8> {
    macro_rules! with_two {
        ($op:tt) => {
            next!(prev!(x) $op 2)
        };
    }
    if add {
        with_two!(+)
    } else {
        with_two!(*)
    }
}

fn main() {}
