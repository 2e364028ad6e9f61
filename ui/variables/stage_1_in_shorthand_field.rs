use staged::{staged, Next};

struct Point {
    x: u8,
    y: u8,
}

#[staged]
fn place(x: u8, y: Next<u8>) -> Next<Point> {
    next!(Point { x, y: prev!(y) })
}

fn main() {}
