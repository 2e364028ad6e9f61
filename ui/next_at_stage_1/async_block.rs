use staged::{staged, Next};

#[staged]
fn later(x: Next<u8>) -> Next<u8> {
    let _task = async { next!(println!("late")) };
    x
}

fn main() {}
