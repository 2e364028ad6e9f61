use staged::{staged, Next};

#[staged]
fn keep_positive(x: Next<i32>) -> Next<usize> {
    let mut kept: Vec<Next<i32>> = Vec::new();
    next!(if prev!(x) > 0 {
        prev!({
            kept.push(x);
            next!(())
        })
    });
    hold!(kept.len())
}

fn main() {}
