use staged::{staged, Next};

#[staged]
fn twice(text: Next<String>) -> Next<(String, String)> {
    next!((prev!(text), prev!(text)))
}

fn main() {}
