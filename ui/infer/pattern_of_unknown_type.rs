use staged::{staged, Next};

fn halves(text: &str) -> (String, String) {
    (text[..1].to_owned(), text[1..].to_owned())
}

#[staged(infer)]
fn has_in_tail(text: &str, letter: Next<char>) -> Next<bool> {
    let (_, tail) = halves(text);
    tail.contains(letter)
}

fn main() {}
