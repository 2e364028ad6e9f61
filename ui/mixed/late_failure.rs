use staged::{staged, Next};

#[staged]
fn check(n: Option<u8>, x: Next<u8>) -> Result<Next<u8>, u8> {
    let slot = Some(x);
    slot.ok_or({
        next!(println!("late"));
        0
    })
}

fn main() {}
