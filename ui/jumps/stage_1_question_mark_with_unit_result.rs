use staged::{staged, Next};

#[staged]
fn push(text: &str, out: Next<&mut Vec<u8>>) -> Result<(), std::num::ParseIntError> {
    next!(prev!(out).push(hold!(text.parse::<u8>()?)));
    Ok(())
}

fn main() {}
