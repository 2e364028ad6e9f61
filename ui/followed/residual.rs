mod callee_outside_block {
    use staged::staged;

    #[staged(residual)]
    mod block {
        use staged::Next;

        fn scale(by: i64, x: Next<i64>) -> Next<i64> {
            next!(hold!(by) * prev!(x))
        }

        pub fn twice(by: i64, x: Next<i64>) -> Next<i64> {
            scale(by * 2, x)
        }
    }

    fn main() {
        block::twice::stage1(3).residual("six_times");
    }
}

mod closure_from_outside {
    use staged::staged;

    #[staged(residual)]
    mod block {
        use staged::Next;

        fn twice(x: Next<i64>, step: impl Fn(Next<i64>) -> Next<i64>) -> Next<i64> {
            step(step(x))
        }

        pub fn add_two(x: Next<i64>) -> Next<i64> {
            twice(x, |x| next!(prev!(x) + 1))
        }
    }
}

mod field_without_lift {
    #[derive(staged::Lift)]
    struct Counter {
        start: u32,
        seen: u32,
    }
}

mod generic_function {
    mod concrete {
        use staged::{staged, Next};

        #[staged(residual)]
        fn pick(first: bool, a: Next<u8>, b: Next<u8>) -> Next<u8> {
            if first {
                a
            } else {
                b
            }
        }

        fn main() {
            pick::stage1(true).residual("first");
        }
    }

    mod removed {
        use staged::{staged, Next};

        #[staged]
        fn pick<T: Clone>(first: bool, a: Next<T>, b: Next<T>) -> Next<T> {
            if first {
                a
            } else {
                b
            }
        }

        fn main() {
            pick::<u8>::stage1(true);
        }
    }
}

mod held_without_lift {
    mod derived {
        use staged::{staged, Next};

        #[derive(staged::Lift)]
        struct Gain(f64);

        #[staged(residual)]
        fn amplify(gains: Vec<Gain>, x: Next<f64>) -> Next<f64> {
            next!(hold!(gains)[0].0 * prev!(x))
        }
    }

    mod its_data {
        use staged::{staged, Next};

        struct Gain(f64);

        #[staged(residual)]
        fn amplify(gains: Vec<Gain>, x: Next<f64>) -> Next<f64> {
            let gains: Vec<f64> = gains.iter().map(|gain| gain.0).collect();
            next!(hold!(gains)[0] * prev!(x))
        }
    }
}

mod static_in_body {
    use staged::{staged, Next};

    #[staged(residual)]
    fn ticket(step: u32) -> Next<()> {
        next!({
            *ISSUED.lock().unwrap() += hold!(step);
        })
    }

    static ISSUED: std::sync::Mutex<u32> = std::sync::Mutex::new(0);
}
