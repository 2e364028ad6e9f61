use staged::{staged, Next};

#[staged(infer)]
fn count_above(list: &[u32], x: Next<u32>) -> usize {
    let mut count = 0;
    for &item in list {
        if item > x {
            count += 1;
        }
    }
    count
}

fn main() {}
