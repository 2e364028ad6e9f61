mod chosen_at_stage_1 {
    use staged::staged;

    #[staged]
    mod steps {
        use staged::Next;

        pub fn step(up: bool, x: Next<u8>) -> Next<u8> {
            let add = |x: Next<u8>| next!(prev!(x) + 1);
            let subtract = |x: Next<u8>| next!(prev!(x) - 1);
            let f: &dyn Fn(Next<u8>) -> Next<u8> = if up { &add } else { &subtract };
            f(x)
        }
    }
}

mod function_returns_closure {
    mod own_parameters {
        use staged::{staged, Next};

        #[staged]
        fn adder(n: u8, x: Next<u8>) -> Next<u8> {
            next!(prev!(x) + hold!(n))
        }
    }

    mod late_closure {
        use staged::{staged, Next};

        #[staged]
        fn adder(n: u8) -> Next<impl Fn(u8) -> u8> {
            next!({
                let n = hold!(n);
                move |x| x + n
            })
        }
    }
}

mod given_to_unknown_method {
    mod for_loop {
        use staged::{staged, Next};

        #[staged]
        fn divides_all(terms: &[u8], x: Next<u8>) -> Next<bool> {
            for term in terms {
                next!(if hold!(*term) % prev!(x) != 0 {
                    return false;
                });
            }
            next!(true)
        }
    }

    mod fold {
        use staged::{staged, Next};

        #[staged]
        fn divides_all(terms: &[u8], x: Next<u8>) -> Next<bool> {
            terms.iter().fold(next!(true), |all, term| next!(prev!(all) && hold!(*term) % prev!(x) == 0))
        }
    }

    mod for_each {
        use staged::{staged, Next};

        #[staged]
        fn divides_all(terms: &[u8], x: Next<u8>) -> Next<bool> {
            let mut all = next!(true);
            terms.iter().for_each(|term| next!(prev!(all) &= hold!(*term) % prev!(x) == 0));
            all
        }
    }

    mod collect {
        use staged::{staged, Next};

        #[staged]
        fn divides_all(terms: &[u8], x: Next<u8>) -> Next<bool> {
            let each: Vec<Next<bool>> = terms.iter().map(|term| next!(hold!(*term) % prev!(x) == 0)).collect();
            each.into_iter().fold(next!(true), |all, one| next!(prev!(all) && prev!(one)))
        }
    }
}

mod ground_closure_given_next {
    mod declared {
        use staged::{staged, Next};

        #[staged]
        fn twice(x: Next<u8>) -> Next<u8> {
            let double = |n: Next<u8>| next!(prev!(n) * 2);
            double(x)
        }
    }

    mod moved {
        use staged::{staged, Next};

        #[staged]
        fn twice(x: Next<u8>) -> Next<u8> {
            next!({
                let double = |n: u8| n * 2;
                double(prev!(x))
            })
        }
    }
}

mod ground_parameter_given_next {
    mod late_parameter {
        use staged::{staged, Next};

        #[staged]
        fn apply(f: impl Fn(Next<u8>) -> Next<u8>, x: Next<u8>) -> Next<u8> {
            f(x)
        }
    }

    mod late_closure {
        use staged::{staged, Next};

        #[staged]
        fn apply(f: Next<impl Fn(u8) -> u8>, x: Next<u8>) -> Next<u8> {
            next!(prev!(f)(prev!(x)))
        }
    }
}

mod in_field {
    mod cases {
        use staged::staged;

        #[staged]
        mod steps {
            use staged::Next;

            enum Action {
                Add(u8),
            }
            struct Step {
                apply: Action,
            }

            pub fn add(n: u8, x: Next<u8>) -> Next<u8> {
                let step = Step { apply: Action::Add(n) };
                match step.apply {
                    Action::Add(n) => next!(prev!(x) + hold!(n)),
                }
            }
        }
    }

    mod late_closure {
        use staged::staged;

        #[staged]
        mod steps {
            use staged::Next;

            struct Step {
                apply: Next<Box<dyn Fn(u8) -> u8>>,
            }

            pub fn add(n: u8, x: Next<u8>) -> Next<u8> {
                let step = Step {
                    apply: next!({
                        let n = hold!(n);
                        Box::new(move |y| y + n)
                    }),
                };
                next!(prev!(step.apply)(prev!(x)))
            }
        }
    }
}

mod returns_closure {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        let adder = |n: u8, x: Next<u8>| next!(prev!(x) + hold!(n));
        adder(n, x)
    }
}
