//! What generated programs call. This file is also compiled alone, as the crate `support`.

use std::cell::RefCell;
use std::fmt::Debug;
use std::hash::Hash;

/// How many sets of stage-1 arguments each program gets.
pub const EARLY_INPUTS: usize = 3;
/// How many times stage 2 runs on each boundary.
pub const LATE_INPUTS: usize = 3;
pub const LISTS: [&[i64]; 4] = [&[2, 0, 5], &[], &[1], &[0, 3, -1, 4]];

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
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
