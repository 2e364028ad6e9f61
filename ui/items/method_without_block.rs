use staged::{staged, Next};

struct Scale(u8);

impl Scale {
    #[staged]
    fn apply(&self, x: Next<u8>) -> Next<u8> {
        x
    }
}

fn main() {}
