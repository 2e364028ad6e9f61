use staged::{staged, Next};
use std::rc::Rc;

#[staged(infer)]
fn owners(shared: Rc<u32>, x: Next<usize>) -> Next<usize> {
    let copies = vec![shared; x];
    Rc::strong_count(&copies[0])
}

fn main() {}
