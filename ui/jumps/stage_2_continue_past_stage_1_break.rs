use staged::{staged, Next};

#[staged]
fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
    for &term in terms {
        next!(if prev!(x) > 100 {
            continue;
        });
        if term == 0 {
            break;
        }
        next!(prev!(x) += hold!(term));
    }
    x
}

fn main() {}
