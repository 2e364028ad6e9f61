use staged::{staged, Next};

#[staged]
fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
    for &term in terms {
        next!(prev!(x) += prev!(if term == 0 { break } else { hold!(term) }));
    }
    x
}

fn main() {}
