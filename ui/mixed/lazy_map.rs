use staged::{staged, Next};

#[staged]
fn count(n: u8) -> Next<usize> {
    let lazy = (0..n).map(|i| next!(hold!(i)));
    next!(0)
}

fn main() {}
