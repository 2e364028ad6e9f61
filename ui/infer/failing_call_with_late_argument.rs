use staged::{staged, Next};

#[staged(infer, memo)]
fn run(table: &[usize], state: usize, x: Next<usize>) -> Option<Next<usize>> {
    if state == 0 {
        return Some(x);
    }
    run(table, table[x], x / 2)
}

fn main() {}
