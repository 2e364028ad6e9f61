use staged::{staged, Next};

#[staged]
fn starts_with(n: u8, text: Next<&str>) -> Next<bool> {
    let digits = n.to_string();
    next!(prev!(text).starts_with(hold!(&digits: &str)))
}

fn main() {}
