//! With `memo`, stage 1 looks each recursive call up by its arguments and works off a list.

use staged::{staged, Next};

#[staged(memo)]
fn parity(even: bool, n: Next<u32>) -> Next<bool> {
    next!(match prev!(n) {
        0 => hold!(even),
        n => prev!(parity(!even, next!(n - 1))),
    })
}

fn main() {}
