mod borrowed_key {
    use staged::{staged, Next};

    #[staged(memo)]
    fn walk(states: Vec<u8>, x: Next<u8>) -> Next<u8> {
        let stepped: Vec<u8> = states.iter().map(|state| state ^ 1).collect();
        next!(if prev!(x) == 0 { 0 } else { prev!(walk(stepped, next!(prev!(x) - 1))) })
    }
}

mod caught_failure {
    use staged::{staged, Next};

    #[staged(memo)]
    fn walk(n: u8, x: Next<u8>) -> Option<Next<u8>> {
        Some(walk(n.checked_sub(1)?, x)?)
    }
}

mod dyn_closure {
    use staged::staged;

    #[staged(memo)]
    mod walk {
        use staged::Next;

        #[derive(Clone, PartialEq, Eq, Hash)]
        enum Then {
            Done,
            AddOne(Box<Then>),
        }

        fn apply(then: Then, x: Next<u8>) -> Next<u8> {
            match then {
                Then::Done => x,
                Then::AddOne(rest) => apply(*rest, next!(prev!(x) + 1)),
            }
        }

        fn steps(n: u8, then: Then) -> Next<u8> {
            if n == 0 {
                return apply(then, next!(0));
            }
            steps(n - 1, Then::AddOne(Box::new(then)))
        }

        pub fn count(n: u8) -> Next<u8> {
            steps(n, Then::Done)
        }
    }
}

mod function_and_method {
    mod functions {
        use staged::staged;

        #[staged(memo)]
        mod game {
            use staged::Next;

            pub fn ping(n: u8) -> Next<u8> {
                if n == 0 {
                    return next!(0);
                }
                pong(n - 1)
            }

            fn pong(n: u8) -> Next<u8> {
                ping(n)
            }
        }
    }

    mod methods {
        use staged::staged;

        #[staged(memo)]
        mod game {
            use staged::Next;

            pub struct Player;
            impl Player {
                pub fn ping(n: u8) -> Next<u8> {
                    if n == 0 {
                        return next!(0);
                    }
                    Player::pong(n - 1)
                }

                fn pong(n: u8) -> Next<u8> {
                    Player::ping(n)
                }
            }
        }
    }
}

mod generalize_with_failure {
    mod late_result {
        use staged::{staged, Next};

        #[staged(memo(limit = 4, generalize))]
        fn walk(n: u8, x: Next<u8>) -> Next<Option<u8>> {
            match n.checked_sub(1) {
                Some(n) => walk(n, x),
                None => next!(None),
            }
        }
    }

    mod removed {
        use staged::{staged, Next};

        #[staged(memo(limit = 4))]
        fn walk(n: u8, x: Next<u8>) -> Option<Next<u8>> {
            walk(n.checked_sub(1)?, x)
        }
    }
}

mod generalize_with_pattern {
    use staged::{staged, Next};

    #[staged(memo(limit = 4, generalize))]
    fn walk(range: (u8, u8), x: Next<u8>) -> Next<u8> {
        let (from, to) = range;
        if from == to {
            return x;
        }
        walk((from + 1, to), x)
    }
}

mod key_without_hash {
    use staged::{staged, Next};

    #[derive(Clone, PartialEq, Eq, Hash)]
    struct State(u8);

    #[staged(memo)]
    fn walk(state: State, x: Next<u8>) -> Next<u8> {
        next!(if prev!(x) == 0 { 0 } else { prev!(walk(State(state.0 ^ 1), next!(prev!(x) - 1))) })
    }
}

mod limit_is_no_number {
    mod integer {
        use staged::{staged, Next};

        #[staged(memo(limit = 100))]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }
    }

    mod constant {
        use staged::{staged, Next};

        #[staged(memo(limit = MANY))]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }

        const MANY: usize = 100;
    }
}

mod limit_of_zero {
    use staged::{staged, Next};

    #[staged(memo(limit = 1))]
    fn same(x: Next<u8>) -> Next<u8> {
        x
    }
}

mod mutable_parameter {
    mod by_value {
        use staged::{staged, Next};

        #[staged(memo)]
        fn walk(mut visits: u32, n: u32) -> Next<u32> {
            visits += 1;
            if n == 0 {
                next!(0)
            } else {
                walk(visits, n - 1)
            }
        }
    }

    mod late {
        use staged::{staged, Next};

        #[staged(memo)]
        fn walk(visits: Next<&mut u32>, n: u32) -> Next<u32> {
            next!(*prev!(visits) += 1);
            if n == 0 {
                next!(0)
            } else {
                walk(visits, n - 1)
            }
        }
    }
}

mod tuple_result {
    use staged::{staged, Next};

    #[staged(memo)]
    fn depth(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            x
        } else {
            depth(n - 1, x)
        }
    }
}

mod unknown_setting {
    mod bare {
        use staged::{staged, Next};

        #[staged(memo)]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }
    }

    mod limit {
        use staged::{staged, Next};

        #[staged(memo(limit = 2))]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }
    }

    mod generalize {
        use staged::{staged, Next};

        #[staged(memo(limit = 2, generalize))]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }
    }
}
