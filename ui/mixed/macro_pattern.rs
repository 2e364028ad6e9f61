use staged::{staged, Next};

#[macro_export]
macro_rules! first {
    ($name:ident) => {
        ($name, _)
    };
}

#[staged]
fn pick(x: Next<u8>, y: Next<u8>) -> Next<u8> {
    let first!(z) = (x, y);
    next!(0)
}

fn main() {}
