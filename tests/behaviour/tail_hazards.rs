//! What only looks safe to drop, or to copy, before a tail call.

use crate::events::{events, note, Probe};
use staged::{staged, Next};

#[test]
fn a_method_with_a_name_of_stds_may_return_a_guard() {
    struct Pool;
    impl Pool {
        fn capacity(&self) -> Probe {
            Probe("lease")
        }
    }
    #[staged]
    fn descend(n: u8, pool: Next<&Pool>) {
        let _lease = next!(prev!(pool).capacity());
        next!(note(hold!(n)));
        if n > 0 {
            descend(n - 1, pool)
        }
    }
    descend::stage1(1).stage2(&Pool);
    assert_eq!(events(), "1, 0, drop lease, drop lease");
}

#[test]
fn a_type_with_a_name_of_stds_may_have_a_destructor() {
    struct Range(#[allow(dead_code)] Probe);
    #[staged]
    fn descend(n: u8) {
        let _range: Next<Range> = next!(Range(Probe("range")));
        next!(note(hold!(n)));
        if n > 0 {
            descend(n - 1)
        }
    }
    descend::stage1(1).stage2();
    assert_eq!(events(), "1, 0, drop range, drop range");
}

#[test]
fn a_struct_update_leaves_the_other_fields_in_its_base() {
    #[allow(dead_code)]
    struct Pair {
        left: Probe,
        right: u8,
    }
    #[staged]
    fn descend(again: Next<bool>, old: Next<Pair>) {
        next!(if prev!(again) {
            let new = Pair { left: Probe("new"), ..prev!(old) };
            prev!(descend(next!(false), next!(new)))
        })
    }
    descend::stage1().stage2(true, Pair { left: Probe("old"), right: 0 });
    assert_eq!(events(), "drop new, drop old");
}

#[test]
fn a_break_may_skip_a_move() {
    #[staged]
    fn descend(again: Next<bool>, probe: Next<Probe>) {
        next!({
            'keep: {
                if prev!(again) {
                    break 'keep;
                }
                drop(prev!(probe));
            }
            if prev!(again) {
                prev!(descend(next!(false), next!(Probe("inner"))))
            }
        })
    }
    descend::stage1().stage2(true, Probe("outer"));
    assert_eq!(events(), "drop inner, drop outer");
}

#[test]
fn an_assignment_may_refill_several_variables() {
    #[staged]
    fn descend(mut left: Next<u8>, mut probe: Next<Probe>) {
        next!(if prev!(left) > 0 {
            drop(prev!(probe));
            (prev!(left), prev!(probe)) = (0, Probe("refill"));
            prev!(descend(left, next!(Probe("inner"))))
        })
    }
    descend::stage1().stage2(1, Probe("outer"));
    assert_eq!(events(), "drop outer, drop inner, drop refill");
}

#[test]
fn a_raw_pointer_may_point_at_a_local() {
    #[staged]
    fn same_place(left: Next<u8>, above: Next<*const u8>) -> Next<bool> {
        next!({
            let here: u8 = prev!(left);
            if here == 0 {
                return std::ptr::eq(&here, prev!(above));
            }
            prev!(same_place(next!(here - 1), next!(&raw const here)))
        })
    }
    assert!(!same_place::stage1().stage2(1, std::ptr::null()));
}

#[test]
fn mutual_tail_calls_share_one_static() {
    #[staged]
    mod rally {
        use staged::Next;
        use std::sync::atomic::{AtomicU32, Ordering};

        pub fn serve(n: u8) -> Next<u32> {
            count(n)
        }

        pub fn count(n: u8) -> Next<u32> {
            let hits = next!({
                static HITS: AtomicU32 = AtomicU32::new(1);
                HITS.fetch_add(1, Ordering::Relaxed)
            });
            if n == 0 {
                hits
            } else {
                serve(n - 1)
            }
        }
    }
    assert_eq!((rally::serve::stage1(1).stage2(), rally::count::stage1(1).stage2()), (2, 4));
}

#[test]
fn a_guard_of_size_zero_may_be_in_a_pattern_or_share_its_name() {
    struct Token;
    impl Drop for Token {
        fn drop(&mut self) {
            note("out");
        }
    }
    fn token() -> Token {
        Token
    }
    macro_rules! enter_pair {
        () => {
            let (_token, _) = (Token, ());
        };
    }
    macro_rules! enter_named {
        () => {
            #[allow(unused_variables)]
            let token = token();
        };
    }
    #[staged(infer)]
    fn paired(n: u8, x: Next<u8>) {
        enter_pair!();
        note(x);
        if n > 0 {
            paired(n - 1, x + 1)
        }
    }
    #[staged(infer)]
    fn named(n: u8, x: Next<u8>) {
        enter_named!();
        note(x);
        if n > 0 {
            named(n - 1, x + 1)
        }
    }
    paired::stage1(1).stage2(0);
    named::stage1(1).stage2(0);
    assert_eq!(events(), "0, 1, out, out, 0, 1, out, out");
}

#[test]
fn format_args_keeps_its_temporaries() {
    #[staged(infer)]
    fn descend(n: u8, name: Next<&'static str>) {
        let _text = format_args!("{}", Probe(name).0);
        note(name);
        if n > 0 {
            descend(n - 1, name)
        }
    }
    descend::stage1(1).stage2("a");
    assert_eq!(events(), "a, a, drop a, drop a");
}
