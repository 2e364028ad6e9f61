//! What generated programs call. This file is also compiled alone, as the crate `support`.

use std::cell::{Cell, RefCell};
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex};

/// How many sets of stage-1 arguments each program gets.
pub const EARLY_INPUTS: usize = 3;
/// How many times stage 2 runs on each boundary.
pub const LATE_INPUTS: usize = 3;
pub const LISTS: [&[i64]; 4] = [&[2, 0, 5], &[], &[1], &[0, 3, -1, 4]];

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static WORK: Cell<u64> = const { Cell::new(0) };
}

fn log(event: String) {
    EVENTS.with_borrow_mut(|events| events.push(event));
}

/// Prints one line: the label, the events since the last line, and the result.
pub fn record(label: &str, result: &dyn Debug) {
    println!("{label}|{}|{result:?}", EVENTS.take().join(" "));
}

/// Runs the programs from the index on the command line onwards, each between two marks.
pub fn run_all(programs: &[fn(usize)]) {
    let first = std::env::args().nth(1).and_then(|text| text.parse().ok());
    std::panic::set_hook(Box::new(|panic| {
        record("panic", &panic.payload_as_str().unwrap_or_default());
    }));
    for program in &programs[first.unwrap_or(0)..] {
        for early in 0..EARLY_INPUTS {
            // The hook has recorded the panic.
            let _ = std::panic::catch_unwind(|| program(early));
            EVENTS.take();
        }
        println!("done");
    }
}

/// The integer argument at `position` in input set `set`.
pub fn int(set: usize, position: usize) -> i64 {
    [2, 0, 3, 1, -1, 5, 4][(set * 2 + position * 3) % 7]
}

pub fn flag(set: usize, position: usize) -> bool {
    (set + position).is_multiple_of(2)
}

pub fn list(set: usize, position: usize) -> &'static [i64] {
    LISTS[(set + position) % LISTS.len()]
}

pub fn event(site: u32, value: i64) -> i64 {
    log(format!("{site}={value}"));
    value
}

/// Counts a call on early data. The macro takes this for pure, as it does any function of a dependency.
pub fn work(value: i64) -> i64 {
    WORK.set(WORK.get() + 1);
    value
}

/// How often `work` was called since this last was.
pub fn take_work() -> u64 {
    WORK.take()
}

pub fn positive(value: i64) -> Option<i64> {
    (value > 0).then_some(value)
}

pub fn check(value: i64) -> Result<i64, i64> {
    if value % 5 == 4 {
        Err(value)
    } else {
        Ok(value)
    }
}

pub fn countdown(counter: &mut i64) -> Option<i64> {
    *counter -= 1;
    positive(*counter + 1)
}

pub fn rest_of(list: &[i64]) -> &[i64] {
    list.get(1..).unwrap_or_default()
}

/// Logs its creation and its drop.
pub struct Guard(u32);

impl Guard {
    pub fn new(site: u32) -> Guard {
        log(format!("+{site}"));
        Guard(site)
    }

    pub fn peek(&self) -> i64 {
        i64::from(self.0 % 4)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        log(format!("-{}", self.0));
    }
}

/// Passed as a late argument, so that `infer` may not take what is logged through it for pure.
pub struct Log;

impl Log {
    pub fn note(&self, site: u32, value: i64) -> i64 {
        event(site, value)
    }

    pub fn guard(&self, site: u32) -> Guard {
        Guard::new(site)
    }
}

/// A number that depends on the tokens of `code`, but not on the spaces, which any macro may change.
pub fn weigh(code: &str) -> i64 {
    code.bytes().filter(|byte| !byte.is_ascii_whitespace()).map(i64::from).sum::<i64>() % 97
}

/// One set of early arguments for a program of the mode `plain`.
pub struct World {
    pub n: i64,
    pub list: &'static [i64],
    pub cell: Cell<i64>,
    pub lock: Arc<Mutex<i64>>,
}

impl World {
    pub fn new(set: usize) -> World {
        World { n: [2, 0, 3][set], list: list(set, 0), cell: Cell::new(1), lock: Arc::new(Mutex::new(2)) }
    }

    pub fn stack(&self) -> Vec<i64> {
        vec![6, 1, 4, 7, 2, self.n + 3]
    }

    /// An element of the list, at its own address, if `x` is an index.
    pub fn item(&self, x: i64) -> &i64 {
        usize::try_from(x).ok().and_then(|index| self.list.get(index)).unwrap_or(&self.n)
    }

    /// Records `run` on each late input, with the drops after a panic. The cell and the lock change before each.
    pub fn record_runs(&self, run: &dyn Fn(i64) -> i64) {
        for x in [2, 0, 5, -1, 3] {
            self.cell.set(self.cell.get() + 1);
            if let Ok(mut value) = self.lock.try_lock() {
                *value += 1;
            }
            let result = std::panic::catch_unwind(AssertUnwindSafe(|| run(x))).ok();
            record(&format!("x = {x}"), &(result, self.cell.get(), self.lock.try_lock().as_deref().ok()));
        }
    }
}

/// The bound of the type parameter `T`.
pub trait Number: Copy + Eq + Hash {
    fn of(value: i64) -> Self;
    fn number(self) -> i64;
}

impl Number for i64 {
    fn of(value: i64) -> i64 {
        value
    }

    fn number(self) -> i64 {
        self
    }
}

#[macro_export]
macro_rules! sum {
    ($left:expr, $right:expr) => {
        i64::wrapping_add($left, $right)
    };
}

#[macro_export]
macro_rules! return_if {
    ($condition:expr, $value:expr) => {
        if $condition {
            return $value;
        }
    };
}
