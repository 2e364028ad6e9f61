//! A deep stack, and a way to stop short of its end.

use std::cell::Cell;

/// The stack that a language runs on. Only the part that is used takes up memory.
pub const STACK_BYTES: usize = 512 << 20;

/// Room for the work between two calls of [`exhausted`].
const RESERVE_BYTES: usize = 64 << 20;

thread_local! {
    static BASE: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Runs `work` on a stack of [`STACK_BYTES`], as `main` does. Tests of deep programs need it too.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let running = thread.spawn_scoped(scope, || {
            BASE.set(Some(top()));
            work()
        });
        let finished = running.expect("no memory for the stack").join();
        finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Whether recursion must stop now. It is never true outside [`with_deep_stack`].
#[inline]
pub fn exhausted() -> bool {
    (BASE.get()).is_some_and(|base| base.abs_diff(top()) > STACK_BYTES - RESERVE_BYTES)
}

#[inline]
fn top() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(&local).addr()
}
