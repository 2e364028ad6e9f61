#[derive(staged::Lift)]
struct Counter {
    start: u32,
    seen: std::cell::Cell<u32>,
}

fn main() {}
