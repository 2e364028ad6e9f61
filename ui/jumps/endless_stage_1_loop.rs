use staged::{staged, Next};

#[staged]
fn count_down(mut x: Next<u8>) -> Next<u8> {
    loop {
        next!(if prev!(x) == 0 {
            return 0;
        });
        next!(prev!(x) -= 1);
    }
}

fn main() {}
