use staged::{staged, Next};

#[staged(infer)]
fn spend(price: u32, budget: Next<u32>) -> Option<u32> {
    budget.checked_sub(price)?;
    Some(price)
}

fn main() {}
