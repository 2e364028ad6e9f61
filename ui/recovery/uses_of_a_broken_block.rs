use staged::staged;

#[staged]
mod checks {
    use staged::Next;

    pub const LIMIT: u32 = 3;

    pub fn below(limit: u32, x: Next<u32>) -> Next<bool> {
        next!(prev!(x) < limit)
    }

    pub fn is_zero(x: Next<u32>) -> Next<bool> {
        below(1, x)
    }
}

fn main() {
    assert!(checks::below::stage1(checks::LIMIT).stage2(1));
    assert!(checks::is_zero::stage1().stage2(0));
}
