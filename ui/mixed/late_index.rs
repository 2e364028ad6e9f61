use staged::{staged, Next};

#[staged]
fn pick(i: Next<usize>) -> Next<u8> {
    let choices = [next!(1), next!(2)];
    next!(prev!(choices[prev!(i)]))
}

fn main() {}
