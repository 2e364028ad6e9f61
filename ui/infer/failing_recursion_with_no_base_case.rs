use staged::{staged, Next};

#[staged(infer)]
fn digits(count: u8, x: Next<u64>) -> Option<Next<u8>> {
    if x < 10 {
        Some(count)
    } else {
        digits(count + 1, x / 10)
    }
}

fn main() {}
