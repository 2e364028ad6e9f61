use staged::{staged, Next};

#[staged]
fn copy(x: Next<u8>) -> Next<u8> {
    next!({
        let y: Next<u8> = prev!(x);
        y
    })
}

fn main() {}
