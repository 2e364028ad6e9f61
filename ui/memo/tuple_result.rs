use staged::{staged, Next};

#[staged(memo)]
fn depth(n: u32, x: Next<u32>) -> (u32, Next<u32>) {
    if n == 0 {
        (0, x)
    } else {
        depth(n - 1, x)
    }
}

fn main() {}
