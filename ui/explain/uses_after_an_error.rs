use staged::{staged, Next};

#[staged(explain)]
fn scale(by: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) * by)
}

#[staged(explain)]
fn double(x: Next<u8>) -> Next<u8> {
    scale(2, x)
}

fn main() {
    println!("{}{}{}", scale::EXPLAIN, scale::stage1(2).dot(), double::stage1().dot());
}
