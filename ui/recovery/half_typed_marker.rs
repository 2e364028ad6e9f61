use staged::{staged, Next};

#[staged]
fn add(n: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) + hold!(n).)
}

fn main() {
    let _sum: u8 = add::stage1(1).stage2(2);
}
