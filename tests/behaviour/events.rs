//! A log of what ran, for the tests that pin *when* work happens. Each thread has its own.

use std::cell::RefCell;

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Records an event.
pub fn note(event: impl ToString) {
    LOG.with_borrow_mut(|log| log.push(event.to_string()));
}

/// Records an event in the middle of an expression.
pub fn noted<T>(event: impl ToString, value: T) -> T {
    note(event);
    value
}

/// The events since the last call, oldest first, joined by commas.
pub fn events() -> String {
    LOG.take().join(", ")
}

/// Records `drop NAME` and `clone NAME`.
#[derive(Debug, PartialEq)]
pub struct Probe(pub &'static str);

impl Probe {
    pub fn name(&self) -> &'static str {
        self.0
    }
}

impl Clone for Probe {
    fn clone(&self) -> Self {
        note(format!("clone {}", self.0));
        Self(self.0)
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        note(format!("drop {}", self.0));
    }
}
