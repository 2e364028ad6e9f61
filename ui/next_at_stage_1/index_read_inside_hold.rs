use staged::{staged, Next};

#[staged]
fn lookup(table: [u8; 4], i: Next<usize>) -> Next<u8> {
    next!(hold!(table[prev!(i)]))
}

fn main() {}
