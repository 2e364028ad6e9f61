use staged::{staged, Next};

struct Scale(u8);

#[staged]
impl Scale {
    fn apply(self: Next<&Self>, n: u8) -> Next<u8> {
        next!(hold!(n))
    }
}

fn main() {}
