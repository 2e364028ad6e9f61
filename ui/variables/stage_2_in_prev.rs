use staged::{staged, Next};

#[staged]
fn power(base: Next<u32>, exp: u32) -> Next<u32> {
    if exp == 0 {
        return base;
    }
    next!({
        let square = prev!(base) * prev!(base);
        prev!(power(square, exp - 1))
    })
}

fn main() {}
