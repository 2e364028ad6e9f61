use staged::{staged, Next};

#[staged]
fn room(x: Next<u8>) -> Next<usize> {
    let values = vec![x];
    hold!(values.capacity())
}

fn main() {}
