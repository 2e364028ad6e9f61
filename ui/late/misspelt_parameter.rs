use staged::staged;

#[staged(late(txet))]
fn has(word: &str, text: &str) -> bool {
    text.contains(word)
}

fn caller() -> bool {
    has("a", "b")
}

fn main() {}
