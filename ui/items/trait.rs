use staged::{staged, Next};

#[staged]
trait Eval {
    fn eval(&self, x: Next<u8>) -> Next<u8>;
}

fn main() {}
