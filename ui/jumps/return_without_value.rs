use staged::{staged, Next};

#[staged]
fn same(quit: bool, x: Next<u8>) -> Next<u8> {
    if quit {
        return;
    }
    x
}

fn main() {}
