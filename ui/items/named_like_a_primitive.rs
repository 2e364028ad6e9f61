use staged::{staged, Next};

#[staged]
fn char(wanted: char, text: Next<&str>) -> Next<bool> {
    next!(prev!(text).starts_with(hold!(wanted)))
}

fn main() {}
