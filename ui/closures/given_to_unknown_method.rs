use staged::{staged, Next};

#[staged]
fn divides_all(terms: &[u8], x: Next<u8>) -> Next<bool> {
    terms.iter().all(|term| next!(hold!(*term) % prev!(x) == 0))
}

fn main() {}
