use staged::{staged, Next};

#[staged(memo)]
fn walk(visits: &mut u32, n: u32) -> Next<u32> {
    *visits += 1;
    if n == 0 {
        next!(0)
    } else {
        walk(visits, n - 1)
    }
}

fn main() {}
