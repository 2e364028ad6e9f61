use staged::{staged, Next};

#[staged]
fn second(x: Next<u8>, y: Next<u8>) -> Next<u8> {
    let mut both = [x, y].into_iter();
    for _ in (&mut both).take(1) {}
    both.next().unwrap()
}

fn main() {}
