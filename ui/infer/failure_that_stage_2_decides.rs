use staged::{staged, Next};

#[staged(infer)]
fn below(limit: u32, x: Next<u32>) -> Result<Next<u32>, String> {
    let excess = x.saturating_sub(limit);
    if excess > 0 {
        return Err("too large".to_owned());
    }
    Ok(x)
}

fn main() {}
