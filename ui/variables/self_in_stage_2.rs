use staged::{staged, Next};

struct Scale(u32);

#[staged]
impl Scale {
    fn apply(&self, x: Next<u32>) -> Next<u32> {
        next!(prev!(x) * self.0)
    }
}

fn main() {}
