mod borrow_of_local {
    use staged::{staged, Next};

    #[staged]
    fn starts_with(n: u8, text: Next<&str>) -> Next<bool> {
        let digits = n.to_string();
        next!(prev!(text).starts_with(&hold!(digits)))
    }
}

mod borrow_returned {
    mod lifetime {
        use staged::{staged, Next};

        #[staged]
        fn name<'boundary>(names: Vec<String>, key: Next<&str>) -> Next<&'boundary str> {
            next!(&hold!(names)[prev!(key).len()])
        }
    }

    mod clone {
        use staged::{staged, Next};

        #[staged]
        fn name(names: Vec<String>, key: Next<&str>) -> Next<String> {
            next!(hold!(names)[prev!(key).len()].clone())
        }
    }
}

mod changed {
    use staged::staged;

    #[staged]
    fn count(mut runs: u32) {
        let mut copy = hold!(runs);
        next!(prev!(copy) += 1);
    }
}

mod closure {
    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn add(n: u8, x: Next<u8>) -> Next<u8> {
            next!({
                let add_n = move |x: u8| x + hold!(n);
                add_n(prev!(x))
            })
        }
    }

    mod boxed {
        use staged::{staged, Next};

        #[staged]
        fn add(n: u8, x: Next<u8>) -> Next<u8> {
            let add_n = move |x: u8| x + n;
            next!(hold!(Box::new(add_n): Box<dyn Fn(u8) -> u8>)(prev!(x)))
        }
    }

    mod captures_nothing {
        use staged::{staged, Next};

        #[staged]
        fn add(n: u8, x: Next<u8>) -> Next<u8> {
            let add_n = move |x: u8| x + 1;
            next!(hold!(add_n: fn(u8) -> u8)(prev!(x)))
        }
    }
}

mod impl_trait {
    use staged::{staged, Next};

    #[staged]
    fn show<T: ToString>(value: T) -> Next<String> {
        next!(hold!(value).to_string())
    }
}

mod moved_out {
    use staged::{staged, Next};

    #[staged]
    fn name(name: String) -> Next<String> {
        next!(hold!(name).clone())
    }
}

mod not_clone {
    use staged::{staged, Next};

    #[derive(Clone)]
    struct Token;

    #[staged]
    fn token(token: Token) -> Next<Token> {
        hold!(token)
    }
}

mod type_declared_in_body {
    use staged::{staged, Next};

    struct Metres(u8);

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        let early: Metres = Metres(n);
        next!(prev!(x) + hold!(early).0)
    }
}

mod unknown_type {
    use staged::{staged, Next};
    use std::time::Duration;

    #[staged]
    fn remaining(spent: Duration, x: Next<f64>) -> Next<f64> {
        next!(prev!(x) - hold!(spent.as_secs_f64(): f64).round())
    }
}

mod unknown_type_with_method {
    use staged::{staged, Next};

    #[staged]
    fn has(bytes: &[u8], word: Next<&str>) -> Next<bool> {
        let text = bytes.escape_ascii().map(char::from).collect::<Box<str>>().into_string();
        next!(hold!(text: String).contains(prev!(word)))
    }
}

mod wrong_annotation {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, x: Next<u32>) -> Next<u32> {
        next!(prev!(x) + hold!(n.into(): u32))
    }
}

mod wrong_guess {
    use staged::{staged, Next};

    struct Road;

    impl Road {
        fn len(&self) -> f64 {
            1.5
        }
    }

    #[staged]
    fn show(road: &Road) -> Next<String> {
        next!(hold!(road.len(): f64).to_string())
    }
}
