use staged::staged;

struct Scale;

#[staged(late(x))]
fn add(n: u8, x: u8) -> u8 {
    static BASE: u8 = 1;
    thread_local!(static STEP: u8 = const { 2 });
    impl Scale {
        const ONE: u8 = 1;
    }
    BASE + STEP.with(|step| *step) + Scale::ONE + n + x
}

fn main() {}
