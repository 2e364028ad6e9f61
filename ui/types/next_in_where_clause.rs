use staged::{staged, Next};

#[staged]
fn first<I>(items: I) -> Next<u8>
where
    I: Iterator<Item = Next<u8>>,
{
    next!(0)
}

fn main() {}
