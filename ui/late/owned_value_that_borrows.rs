use staged::staged;

#[staged(owned)]
fn is(name: Option<&str>, text: staged::Next<&str>) -> staged::Next<bool> {
    next!(hold!(name) == Some(prev!(text)))
}

fn main() {}
