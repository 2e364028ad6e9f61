//! A macro in statement position may declare a guard, which lives to the end of its block.

use crate::events::{events, note, Probe};
use staged::{staged, Next};

macro_rules! guard {
    ($n:expr) => {
        note($n);
        let _guard = Probe("guard");
    };
}

/// Calls `work` with too little stack for a recursion.
fn in_a_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(64 * 1024);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).unwrap().join().unwrap())
}

#[test]
fn a_guard_outlives_a_tail_call() {
    #[staged(infer)]
    fn descend(n: u8, x: Next<u8>) -> Next<u8> {
        guard!(x);
        if n == 0 {
            return x;
        }
        descend(n - 1, x + 1)
    }
    assert_eq!(descend::stage1(1).stage2(5), 6);
    assert_eq!(events(), "5, 6, drop guard, drop guard");
}

#[test]
fn so_does_a_guard_of_one_byte_that_only_rustc_can_tell() {
    struct Small(u8);
    impl Drop for Small {
        fn drop(&mut self) {
            note(self.0);
        }
    }
    macro_rules! small {
        ($n:expr) => {
            let mut small = Small(0);
            small.0 = $n;
        };
    }
    #[staged]
    fn descend(n: u8, x: Next<u8>) {
        next!(small!(prev!(x)));
        if n > 0 {
            descend(n - 1, next!(prev!(x) + 1))
        }
    }
    descend::stage1(2).stage2(0);
    assert_eq!(events(), "2, 1, 0");
}

#[test]
fn so_does_a_guard_of_no_size_if_its_macro_is_in_sight() {
    #[staged]
    mod block {
        use crate::events::note;
        use staged::Next;

        struct Leave;
        impl Drop for Leave {
            fn drop(&mut self) {
                note("leave");
            }
        }
        macro_rules! on_leaving {
            () => {
                let _leave = Leave;
            };
        }
        macro_rules! enter {
            ($n:expr) => {
                note($n);
                on_leaving!();
            };
        }

        pub fn descend(n: u8) {
            next!(enter!(hold!(n)));
            if n > 0 {
                descend(n - 1)
            }
        }
    }
    block::descend::stage1(1).stage2();
    assert_eq!(events(), "1, 0, leave, leave");
}

#[test]
fn a_guard_ends_with_its_block() {
    #[staged]
    fn briefly(x: Next<u8>) {
        {
            next!(guard!(prev!(x)));
        }
        next!(note("after"));
    }
    briefly::stage1().stage2(1);
    assert_eq!(events(), "1, drop guard, after");
}

#[test]
fn a_tail_call_after_macros_that_leave_no_guard_is_a_loop() {
    macro_rules! log {
        ($($text:tt)*) => {
            drop(format!($($text)*))
        };
    }
    macro_rules! bump {
        ($n:expr) => {
            let more = $n + 1;
            $n = more;
        };
    }
    macro_rules! ensure {
        ($holds:expr) => {
            if !$holds {
                return Err("too far".into());
            }
        };
    }
    #[staged(memo)]
    fn count(odd: bool, left: Next<u32>, mut seen: Next<u32>) -> Next<Result<u32, String>> {
        next!(log!("{} left", prev!(left)));
        next!(bump!(prev!(seen)));
        next!(ensure!(prev!(seen) <= 50_000));
        next!(if prev!(left) == 0 { Ok(prev!(seen)) } else { prev!(count(!odd, next!(prev!(left) - 1), seen)) })
    }
    let boundary = count::stage1(false);
    assert_eq!(in_a_small_stack(|| boundary.stage2(40_000, 0)), Ok(40_001));
    assert_eq!(in_a_small_stack(|| boundary.stage2(60_000, 0)), Err("too far".into()));
}

#[test]
#[allow(clippy::vec_init_then_push, reason = "the `push` is what tells the type")]
fn a_macro_may_declare_a_name_whose_type_comes_later() {
    macro_rules! empty_list {
        ($name:ident) => {
            let mut $name = Vec::new();
        };
    }
    #[staged]
    fn total(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            return x;
        }
        next!(empty_list!(list));
        next!(list.push(hold!(n)));
        total(n - 1, next!(prev!(x) + list[0]))
    }
    assert_eq!(total::stage1(3).stage2(0), 6);
}
