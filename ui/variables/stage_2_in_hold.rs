use staged::{staged, Next};

#[staged]
fn square(x: Next<u32>) -> Next<u32> {
    next!({
        let y = prev!(x);
        hold!(y * 2: u32)
    })
}

fn main() {}
