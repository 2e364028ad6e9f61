use staged::{staged, Next};

#[staged]
fn pick(n: u8, x: Next<u8>) -> Next<u8> {
    match n {
        0 if {
            next!(println!("zero"));
            true
        } => next!(0),
        _ => x,
    }
}

fn main() {}
