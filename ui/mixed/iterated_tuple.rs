use staged::{staged, Next};

#[staged]
fn sum(x: Next<u8>, y: Next<u8>) {
    for term in (x, y) {
        next!(println!("{}", prev!(term)));
    }
}

fn main() {}
