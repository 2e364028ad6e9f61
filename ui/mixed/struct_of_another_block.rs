use staged::{staged, Next};

struct Wrapper<T> {
    inner: T,
}

#[staged]
fn wrap(x: Next<u8>) -> Next<u8> {
    let wrapper = Wrapper { inner: x };
    next!(0)
}

fn main() {}
