use staged::{staged, Next};

#[staged(residual)]
fn pick<T: Clone>(first: bool, a: Next<T>, b: Next<T>) -> Next<T> {
    if first { a } else { b }
}

fn main() {
    pick::<u8>::stage1(true).residual("first");
}
