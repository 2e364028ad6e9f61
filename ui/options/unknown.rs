use staged::{staged, Next};

#[staged(unspilt)]
fn same(x: Next<u8>) -> Next<u8> {
    x
}

fn main() {
    same::stage1().stage2(1);
}
