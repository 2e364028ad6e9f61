use staged::{staged, Next};

#[staged]
fn choose(flag: Next<bool>) -> Next<u8> {
    if flag {
        next!(1)
    } else {
        next!(0)
    }
}

fn main() {}
