use staged::{staged, Next};

#[staged(memo(limit = 4, generalize))]
fn walk((from, to): (u8, u8), x: Next<u8>) -> Next<u8> {
    if from == to {
        return x;
    }
    walk((from + 1, to), x)
}

fn main() {}
