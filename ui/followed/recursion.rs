mod different_generics {
    use staged::staged;

    #[staged]
    mod game {
        use staged::Next;

        pub fn ping<T>(n: u8, x: Next<T>) -> Next<T> {
            if n == 0 {
                return x;
            }
            pong::<T>(n - 1, x)
        }

        fn pong<T>(n: u8, x: Next<T>) -> Next<T> {
            ping::<T>(n, x)
        }
    }
}

mod unguarded {
    mod base_case {
        use staged::{staged, Next};

        #[staged]
        fn count_up(from: u32, x: Next<u32>) -> Next<u32> {
            if from == 100 {
                return next!(0);
            }
            next!(if prev!(x) == hold!(from) { 0 } else { 1 + prev!(count_up(from + 1, x)) })
        }
    }

    mod memo {
        use staged::{staged, Next};

        #[staged(memo)]
        fn count_up(from: u32, x: Next<u32>) -> Next<u32> {
            next!(if prev!(x) == hold!(from) { 0 } else { 1 + prev!(count_up((from + 1) % 100, x)) })
        }
    }
}

mod unguarded_mutual {
    mod base_case {
        use staged::staged;

        #[staged]
        mod game {
            use staged::Next;

            pub fn ping(n: u32, x: Next<u32>) -> Next<u32> {
                if n == 100 {
                    return next!(0);
                }
                next!(if prev!(x) == hold!(n) { 0 } else { prev!(pong(n + 1, x)) })
            }

            fn pong(n: u32, x: Next<u32>) -> Next<u32> {
                ping(n, x)
            }
        }
    }

    mod memo {
        use staged::staged;

        #[staged(memo)]
        mod game {
            use staged::Next;

            pub fn ping(n: u32, x: Next<u32>) -> Next<u32> {
                next!(if prev!(x) == hold!(n) { 0 } else { prev!(pong((n + 1) % 100, x)) })
            }

            fn pong(n: u32, x: Next<u32>) -> Next<u32> {
                ping(n, x)
            }
        }
    }
}

mod wrong_argument_count {
    use staged::{staged, Next};

    #[staged]
    fn power(base: Next<u32>, exp: u32) -> Next<u32> {
        if exp == 0 {
            base
        } else {
            power(base, exp - 1)
        }
    }
}
