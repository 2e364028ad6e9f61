use staged::{staged, Next};

#[staged]
fn power(base: Next<u32>, exp: u32) -> Next<u32> {
    if exp == 0 {
        base
    } else {
        power(base, base)
    }
}

fn main() {}
