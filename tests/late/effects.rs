//! A call that can give another answer each time runs at stage 2, and so does a macro.

use crate::{counted, work};
use staged::staged;
use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};

static SERIAL: AtomicU32 = AtomicU32::new(0);

fn next_serial() -> u32 {
    SERIAL.fetch_add(1, Ordering::Relaxed)
}

fn stamped(n: u32) -> u32 {
    n + next_serial()
}

#[staged(late(x))]
fn stamp(n: u32, x: u32) -> u32 {
    stamped(work(n)) + x
}

#[test]
fn a_call_that_reaches_a_changing_static_runs_each_time() {
    let boundary = stamp::stage1(100);
    assert_eq!(counted(|| [boundary.stage2(0), boundary.stage2(0)]), ([100, 101], 0));
}

struct Meter {
    unit: String,
    reading: Cell<u32>,
}

#[staged(late(x))]
fn read(meter: &Meter, source: &dyn Fn(usize) -> u32, x: u32) -> String {
    let width = work(meter.unit.len());
    format!("{:?} {}", meter.reading, meter.reading.get() + source(width) + x)
}

#[test]
fn a_cell_and_a_closure_parameter_are_used_at_stage_2_and_the_rest_stays_early() {
    let meter = Meter { unit: "kWh".into(), reading: Cell::new(1) };
    let source = |width: usize| meter.reading.get() * width as u32;
    let boundary = read::stage1(&meter, &source);
    meter.reading.set(2);
    assert_eq!(counted(|| boundary.stage2(1)), ("Cell { value: 2 } 9".to_owned(), 0));
}

macro_rules! when {
    ($test:expr, $value:expr) => {
        if $test {
            format!("{} = {}", stringify!($value), $value)
        } else {
            String::new()
        }
    };
}

#[staged(late(x))]
fn shown(n: u32, x: u32) -> String {
    when!(n > 0, 6_u32.div_ceil(n) + x) + &n.to_string()
}

#[test]
fn a_macro_gets_its_arguments_as_they_are_written() {
    assert_agrees!(shown, [(0), (2)], [(1)]);
}

mod through_operands {
    use crate::{counted, work};
    use staged::staged;
    use std::cell::Cell;
    use std::{fmt, ops};

    thread_local!(static TICKS: Cell<u32> = const { Cell::new(0) });

    fn tick(n: u32) -> u32 {
        TICKS.set(TICKS.get() + 1);
        n
    }

    fn ticks<T>(run: impl FnOnce() -> T) -> u32 {
        TICKS.set(0);
        run();
        TICKS.get()
    }

    #[derive(Clone, Copy)]
    struct Inside {
        depth: u32,
    }

    #[derive(Clone, Copy)]
    struct Noisy {
        inside: Inside,
    }

    const NOISY: Noisy = Noisy { inside: Inside { depth: 1 } };

    impl ops::Add for Noisy {
        type Output = u32;
        fn add(self, _: Noisy) -> u32 {
            tick(2)
        }
    }

    impl ops::Index<usize> for Noisy {
        type Output = u32;
        fn index(&self, _: usize) -> &u32 {
            tick(0);
            &self.inside.depth
        }
    }

    impl ops::Deref for Noisy {
        type Target = Inside;
        fn deref(&self) -> &Inside {
            tick(0);
            &self.inside
        }
    }

    impl fmt::Display for Noisy {
        fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
            write!(out, "{}", tick(1))
        }
    }

    struct Guard {
        id: u32,
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            tick(self.id);
        }
    }

    #[staged(late(x))]
    fn implicit(noisy: &Noisy, shown: &dyn fmt::Display, x: u32) -> u32 {
        let own: u32 = work(noisy.inside.depth);
        let _guard = Guard { id: own };
        let sum: u32 = *noisy + *noisy;
        let (text, other) = (format!("{noisy}"), format!("{shown}"));
        own + sum + noisy[0] + noisy.depth + (text.len() + other.len()) as u32 + x
    }

    #[test]
    fn an_impure_impl_that_is_called_without_its_name_runs_each_time() {
        let boundary = implicit::stage1(&NOISY, &NOISY);
        assert_eq!(counted(|| ticks(|| boundary.stage2(0))), (6, 0));
    }

    fn show<T: fmt::Display>(value: &T) -> String {
        value.to_string()
    }

    fn apply(function: impl Fn(u32) -> u32) -> u32 {
        function(1)
    }

    struct Hooks {
        each: fn(u32) -> u32,
    }

    #[staged(late(x))]
    fn given(noisy: &Noisy, hooks: &Hooks, hook: &dyn Fn(u32) -> u32, n: u32, x: u32) -> u32 {
        let text = show(noisy);
        let mapped: u32 = (0..1).map(hooks.each).sum();
        work(n) + text.len() as u32 + apply(hook) + mapped + x
    }

    #[test]
    fn a_callee_may_run_the_code_of_its_arguments() {
        let boundary = given::stage1(&NOISY, &Hooks { each: tick }, &tick, 1);
        assert_eq!(counted(|| ticks(|| boundary.stage2(0))), (3, 0));
    }

    struct Bell;

    impl Bell {
        fn ring(&self) -> u32 {
            tick(1)
        }
    }

    macro_rules! send {
        ($receiver:expr, $method:ident) => {
            $receiver.$method()
        };
    }

    fn rung(n: u32) -> u32 {
        n + send!(Bell, ring)
    }

    #[staged(late(x))]
    fn sent(n: u32, x: u32) -> u32 {
        rung(work(n)) + x
    }

    #[test]
    fn a_method_that_is_named_to_a_macro_counts_as_called() {
        let boundary = sent::stage1(1);
        assert_eq!(ticks(|| boundary.stage2(0)), 1);
    }
}
