use staged::{staged, Next};

#[staged]
fn lookup(x: Next<u8>) -> Next<u8> {
    let mut scope = std::collections::HashMap::new();
    scope.insert("x", x);
    scope["x"]
}

fn main() {}
