use staged::{staged, Next};

#[staged]
fn add(text: &str, x: Next<u8>) -> Result<Next<u8>, std::num::ParseIntError> {
    let n: u8 = text.parse()?;
    next!(prev!(x) + hold!(n))
}

fn main() {}
