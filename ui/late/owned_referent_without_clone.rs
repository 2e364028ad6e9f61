use staged::staged;

struct Key(u8);

#[staged(owned)]
fn is(key: &Key, x: staged::Next<u8>) -> staged::Next<bool> {
    next!(hold!(key).0 == prev!(x))
}

fn main() {}
