use staged::{staged, Next};

#[staged(unsplit)]
fn below(limit: u32, x: Next<u32>) -> Next<bool> {
    next!(prev!(x) < limit)
}

#[staged(unsplit)]
fn at_least(limit: u32, x: Next<u32>) -> Next<bool> {
    next!(!prev!(below(limit, x)))
}

fn main() {
    let boundary: BelowBoundary = below::stage1(3);
    println!("{:?}", boundary.clone());
    assert_eq!(boundary.stage2(1), below::specialize(3)(1));
    assert_eq!(below(3, 1), !at_least::stage1(3).stage2(1));
}
