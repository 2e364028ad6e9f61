use staged::{staged, Next};

#[staged]
fn count(n: u8, text: Next<&str>) -> Next<u8> {
    if n == 0 {
        next!(prev!(text))
    } else {
        count(n - 1, text)
    }
}

fn main() {}
