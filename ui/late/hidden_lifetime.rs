use staged::staged;

struct Label<'a>(&'a str);

#[staged(late(text))]
fn is(label: Label, text: &str) -> bool {
    hold!(label).0 == text
}

fn main() {}
