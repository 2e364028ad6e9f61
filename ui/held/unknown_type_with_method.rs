use staged::{staged, Next};

#[staged]
fn has(bytes: &[u8], word: Next<&str>) -> Next<bool> {
    let text = bytes.escape_ascii().map(char::from).collect::<Box<str>>().into_string();
    next!(hold!(text).contains(prev!(word)))
}

fn main() {}
