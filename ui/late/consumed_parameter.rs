use staged::staged;

#[staged(late(x))]
fn applied(step: impl FnOnce(u8) -> u8, times: u8, x: u8) -> u8 {
    step(x) * times.pow(2)
}

fn main() {}
