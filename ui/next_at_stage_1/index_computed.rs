use staged::{staged, Next};

#[staged]
fn lookup(table: &[u8], x: Next<usize>) -> Next<u8> {
    next!({
        let i = prev!(x) / 2;
        hold!(table[i + 1])
    })
}

fn main() {}
