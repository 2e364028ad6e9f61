use staged::{staged, Next};

#[staged]
fn measure(word: &str, x: Next<usize>) -> (usize, Next<usize>) {
    next!(if prev!(x) == 0 {
        return 0;
    });
    (word.len(), x)
}

fn main() {}
