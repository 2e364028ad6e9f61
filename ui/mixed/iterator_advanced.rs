use staged::{staged, Next};

#[staged]
fn any_named(x: Next<u8>) -> Next<bool> {
    let scope = vec![("x", x)];
    let mut entries = scope.iter();
    let found = entries.position(|(name, _)| *name == "x");
    hold!(found.is_some())
}

fn main() {}
