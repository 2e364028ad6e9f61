//! A method's stage 1 stays on its type, and its stage 2 moves to the boundary.

use staged::{staged, Next};

struct Scale(u32);

#[staged]
impl Scale {
    fn apply(&self, x: Next<u32>) -> Next<u32> {
        next!(prev!(x) * hold!(self.0: u32))
    }
}

fn main() {}
