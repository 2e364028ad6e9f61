use staged::{staged, Next};

#[staged(memo)]
fn walk(states: &[u8], x: Next<u8>) -> Next<u8> {
    let stepped: Vec<u8> = states.iter().map(|state| state ^ 1).collect();
    next!(if prev!(x) == 0 { 0 } else { prev!(walk(&stepped, next!(prev!(x) - 1))) })
}

fn main() {}
