use staged::{staged, Next};

struct Scale(u8);

#[staged]
impl Scale {
    fn apply(&self, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * hold!(self.0: u8))
    }
}

#[staged]
fn run(scale: &Scale, x: Next<u8>) -> Next<u8> {
    scale.apply(x)
}

fn main() {}
