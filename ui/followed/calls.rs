mod callee_without_unsplit {
    use staged::{staged, Next};

    #[staged(unsplit)]
    fn double(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * 2)
    }

    #[staged(unsplit)]
    fn twice(x: Next<u8>) -> Next<u8> {
        double(x)
    }
}

mod generic_argument_left_blank {
    use staged::{staged, Next};

    #[staged]
    fn constant<T: Clone>(value: T) -> Next<T> {
        hold!(value)
    }

    #[staged]
    fn one() -> Next<u8> {
        constant::<u8>(1)
    }
}

mod generic_argument_unknown_in_block {
    use staged::staged;

    #[staged]
    mod show {
        use staged::Next;

        fn text<T: ToString>(value: T) -> Next<String> {
            next!(hold!(value).to_string())
        }

        pub fn pid() -> Next<String> {
            text::<u32>(std::process::id())
        }
    }
}

/// rustc suggests `constant<T>(1)`, which is no expression. This follows `docs/errors.md`.
mod generic_callee_unspelled {
    use staged::{staged, Next};

    #[staged]
    fn constant<T: Clone>(value: T) -> Next<T> {
        hold!(value)
    }

    #[staged]
    fn one() -> Next<u8> {
        constant::<u8>(1)
    }
}

mod plain_callee {
    use staged::{staged, Next};

    fn double(x: u8) -> u8 {
        x * 2
    }

    #[staged]
    fn twice(x: Next<u8>) -> Next<u8> {
        next!(double(prev!(x)))
    }
}

mod staged_callee_at_stage_2 {
    use staged::{staged, Next};

    #[staged]
    fn count(n: u8, x: Next<u8>) -> Next<u8> {
        if n == 0 {
            return x;
        }
        next!(1 + prev!(count(n - 1, next!(prev!(x)))))
    }
}

mod unseen_failure {
    mod option {
        use staged::{staged, Next};

        #[staged]
        fn divide(n: u8, x: Next<u8>) -> Option<Next<u8>> {
            (n > 0).then(|| next!(prev!(x) / hold!(n)))
        }

        #[staged]
        fn halve(x: Next<u8>) -> Next<u8> {
            let result: Option<Next<_>> = divide(2, x);
            result.unwrap()
        }
    }

    mod result {
        use staged::{staged, Next};

        #[staged]
        fn divide(n: u8, x: Next<u8>) -> Result<Next<u8>, ()> {
            (n > 0).then(|| next!(prev!(x) / hold!(n))).ok_or(())
        }

        #[staged]
        fn halve(x: Next<u8>) -> Next<u8> {
            let result: Result<Next<_>, _> = divide(2, x);
            result.unwrap()
        }
    }

    mod cannot_fail_at_stage_1 {
        use staged::{staged, Next};

        #[staged]
        fn divide(n: u8, x: Next<u8>) -> Next<Option<u8>> {
            next!(prev!(x).checked_div(hold!(n)))
        }

        #[staged]
        fn halve(x: Next<u8>) -> Next<u8> {
            next!(prev!(divide(2, x)).unwrap())
        }
    }
}

mod unseen_method {
    mod by_path {
        use staged::{staged, Next};

        struct Scale(u8);

        #[staged]
        impl Scale {
            fn apply(&self, x: Next<u8>) -> Next<u8> {
                next!(prev!(x) * hold!(self.0: u8))
            }
        }

        #[staged]
        fn run(scale: &Scale, x: Next<u8>) -> Next<u8> {
            Scale::apply(scale, x)
        }
    }

    mod plain_method {
        use staged::{staged, Next};

        struct Scale(u8);

        impl Scale {
            fn apply(&self, x: u8) -> u8 {
                x * self.0
            }
        }

        #[staged]
        fn run(scale: &Scale, x: Next<u8>) -> Next<u8> {
            next!(hold!(scale).apply(prev!(x)))
        }
    }
}

mod owner_left_to_its_default {
    use staged::{staged, Next};

    trait Source {
        type Unit;
    }

    struct Leaf<U = u8>(U);
    struct Branch<U>(Leaf<U>);

    #[staged]
    impl<U> Leaf<U> {
        fn read<S: Source<Unit = U>>(&self, _source: Next<&S>) -> Next<u8> {
            next!(0)
        }
    }

    #[staged]
    impl<U> Branch<U> {
        fn read<S: Source<Unit = U>>(&self, source: Next<&S>) -> Next<u8> {
            Leaf::<U>::read::<S>(&self.0, source)
        }
    }
}
