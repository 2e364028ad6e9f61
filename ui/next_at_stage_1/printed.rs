use staged::{staged, Next};

#[staged]
fn trace(x: Next<u8>) -> Next<u8> {
    println!("{x}");
    x
}

fn main() {}
