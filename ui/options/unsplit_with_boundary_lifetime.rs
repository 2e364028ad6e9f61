use staged::{staged, Next};

#[staged(unsplit)]
fn name<'boundary>(name: String) -> Next<&'boundary str> {
    next!(&hold!(name))
}

fn main() {}
