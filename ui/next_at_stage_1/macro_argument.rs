use staged::staged;

#[staged]
fn check(n: u8) {
    debug_assert!({
        next!(println!("checked"));
        n > 0
    });
}

fn main() {}
