use staged::{staged, Next};

fn squares(n: u32) -> Vec<u32> {
    (0..n).map(|i| i * i).collect()
}

#[staged(infer)]
fn square_of(n: u32, i: Next<usize>) -> Next<u32> {
    let table = squares(n);
    table[i]
}

fn main() {}
