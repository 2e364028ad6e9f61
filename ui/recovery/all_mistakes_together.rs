use staged::{staged, Next};

#[staged]
fn muddle(limit: u8, flag: Next<bool>, x: Next<u8>) -> Next<u8> {
    let capped = next!(x.min(limit));
    if flag {
        capped
    } else {
        next!(prev!(limit))
    }
}

fn main() {}
