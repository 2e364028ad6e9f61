//! Generated programs against the macro, and the tester against itself.

mod comparison;
mod growth;
mod itself;
mod late;
mod plain;
mod programs;

use std::sync::{Arc, Mutex, Weak};

use staged_tester::toolchain::Toolchain;

/// Shared by the tests that run together, and removed after the last of them.
fn toolchain() -> Arc<Toolchain> {
    static SHARED: Mutex<Weak<Toolchain>> = Mutex::new(Weak::new());
    let mut shared = SHARED.lock().unwrap();
    shared.upgrade().unwrap_or_else(|| {
        let toolchain = Arc::new(Toolchain::new(&Toolchain::own_workspace()).unwrap());
        *shared = Arc::downgrade(&toolchain);
        toolchain
    })
}
