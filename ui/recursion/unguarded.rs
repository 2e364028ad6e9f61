use staged::{staged, Next};

#[staged]
fn count_up(from: u32, x: Next<u32>) -> Next<u32> {
    next!(if prev!(x) == hold!(from) { 0 } else { 1 + prev!(count_up(from + 1, x)) })
}

fn main() {}
