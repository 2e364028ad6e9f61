use staged::{staged, Next};

struct Scale;

#[staged]
impl Scale {
    #[staged(alias = scaled)]
    fn apply(&self, x: Next<u8>) -> Next<u8> {
        x
    }
}

fn main() {}
