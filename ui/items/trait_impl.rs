use staged::{staged, Next};

trait Eval {
    fn eval(&self, x: Next<u8>) -> Next<u8>;
}

#[staged]
impl Eval for u8 {
    fn eval(&self, x: Next<u8>) -> Next<u8> {
        x
    }
}

fn main() {}
