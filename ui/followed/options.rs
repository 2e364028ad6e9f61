mod alias_on_block {
    use staged::staged;

    #[staged]
    mod pair {
        use staged::Next;

        #[staged(alias = both)]
        pub fn one() -> Next<u8> {
            next!(1)
        }

        pub fn two() -> Next<u8> {
            next!(2)
        }
    }
}

mod alias_on_method {
    use staged::{staged, Next};

    struct Scale;

    #[staged]
    impl Scale {
        fn apply(&self, x: Next<u8>) -> Next<u8> {
            x
        }
    }

    type Scaled = ScaleApplyBoundary;
}

mod repeated {
    use staged::{staged, Next};

    #[staged(alias = one)]
    fn same(x: Next<u8>) -> Next<u8> {
        x
    }
}

mod unknown {
    use staged::{staged, Next};

    #[staged(unsplit)]
    fn same(x: Next<u8>) -> Next<u8> {
        x
    }

    fn main() {
        same::stage1().stage2(1);
    }
}

mod unknown_serde_setting {
    mod bare {
        use staged::{staged, Next};

        #[staged(serde)]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }
    }

    mod version {
        use staged::{staged, Next};

        #[staged(serde(version = 2))]
        fn same(x: Next<u8>) -> Next<u8> {
            x
        }
    }
}

mod unsplit_with_boundary_lifetime {
    mod removed {
        use staged::{staged, Next};

        #[staged]
        fn name<'boundary>(name: String) -> Next<&'boundary str> {
            next!(&hold!(name))
        }
    }

    mod owned {
        use staged::{staged, Next};

        #[staged(unsplit)]
        fn name(name: String) -> Next<String> {
            next!(hold!(name).clone())
        }
    }
}

mod unsplit_with_failure_under_closure {
    mod before_the_closure {
        use staged::{staged, Next};

        #[staged(unsplit)]
        fn scaled_sum(factor: Option<u8>, terms: Next<&[u8]>) -> Option<Next<u8>> {
            let factor = factor?;
            Some(next!(prev!(terms).iter().map(|term| term * hold!(factor)).sum()))
        }
    }

    mod without_unsplit {
        use staged::{staged, Next};

        #[staged]
        fn scaled_sum(factor: Option<u8>, terms: Next<&[u8]>) -> Option<Next<u8>> {
            Some(next!(prev!(terms).iter().map(|term| term * hold!(factor?)).sum()))
        }
    }
}
