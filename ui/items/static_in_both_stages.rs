use staged::{staged, Next};

#[staged]
fn count() -> Next<u8> {
    use std::sync::atomic::{AtomicU8, Ordering};
    static COUNT: AtomicU8 = AtomicU8::new(0);
    COUNT.fetch_add(1, Ordering::Relaxed);
    next!(COUNT.load(Ordering::Relaxed))
}

fn main() {}
