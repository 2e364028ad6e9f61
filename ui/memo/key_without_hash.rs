use staged::{staged, Next};

#[derive(Clone, PartialEq, Eq)]
struct State(u8);

#[staged(memo)]
fn walk(state: State, x: Next<u8>) -> Next<u8> {
    next!(if prev!(x) == 0 { 0 } else { prev!(walk(State(state.0 ^ 1), next!(prev!(x) - 1))) })
}

fn main() {}
