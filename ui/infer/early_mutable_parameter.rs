use staged::{staged, Next};

#[staged(infer)]
fn record(log: &mut Vec<u32>, x: Next<u32>) {
    if x > 0 {
        log.push(1);
    }
}

fn main() {}
