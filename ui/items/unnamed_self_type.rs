use staged::{staged, Next};

trait Shape {}

#[staged]
impl dyn Shape {
    fn same(&self, x: Next<u8>) -> Next<u8> {
        x
    }
}

fn main() {}
