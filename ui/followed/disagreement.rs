mod assignment {
    mod declared {
        use staged::{staged, Next};

        #[staged]
        fn total(n: u8, x: Next<u8>) -> Next<u8> {
            let mut sum: Next<u8> = next!(0);
            sum = next!(prev!(x) + hold!(n));
            next!(prev!(x) + prev!(sum))
        }
    }

    mod moved {
        use staged::{staged, Next};

        #[staged]
        fn total(n: u8, x: Next<u8>) -> Next<u8> {
            next!({
                let mut sum = 0;
                sum = prev!(x) + hold!(n);
                prev!(x) + sum
            })
        }
    }
}

mod early_return {
    use staged::{staged, Next};

    #[staged]
    fn scale(n: u8, x: Next<u8>) -> Next<u8> {
        if n == 0 {
            return next!(0);
        }
        next!(prev!(x) * hold!(n))
    }
}

mod if_arms {
    use staged::{staged, Next};

    #[staged]
    fn scale(n: u8, x: Next<u8>) -> Next<u8> {
        let scaled = if n == 0 { next!(0) } else { x };
        next!(prev!(scaled) * hold!(n))
    }
}

mod late_argument {
    use staged::{staged, Next};

    #[staged]
    fn power(base: Next<u32>, exp: Next<u32>) -> Next<u32> {
        next!(if prev!(exp) == 0 { prev!(base) } else { prev!(power(base, base)) })
    }
}

mod late_result {
    use staged::{staged, Next};

    #[staged]
    fn successor(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + 1)
    }
}

mod match_arms {
    use staged::{staged, Next};

    #[staged]
    fn scale(n: u8, x: Next<u8>) -> Next<u8> {
        match n {
            0 => next!(0),
            1 => x,
            _ => next!(prev!(x) * hold!(n)),
        }
    }
}

mod missing_ok {
    use staged::{staged, Next};

    #[staged]
    fn add(text: &str, x: Next<u8>) -> Result<Next<u8>, std::num::ParseIntError> {
        let n: u8 = text.parse()?;
        Ok(next!(prev!(x) + hold!(n)))
    }
}

mod missing_result {
    use staged::{staged, Next};

    #[staged]
    fn successor(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + 1)
    }
}

mod plain_argument {
    use staged::{staged, Next};

    #[staged]
    fn power(base: Next<u32>, exp: u32) -> Next<u32> {
        if exp == 0 {
            base
        } else {
            power(next!(2), exp - 1)
        }
    }
}

mod plain_result {
    use staged::{staged, Next};

    #[staged]
    fn constant(n: u8) -> Next<u8> {
        hold!(n)
    }
}

mod tuple_for_next {
    use staged::{staged, Next};

    #[staged]
    fn twice(x: Next<u8>) -> Next<(u8, u8)> {
        next!((prev!(x), prev!(x)))
    }
}

mod tuple_parts {
    mod parts {
        use staged::{staged, Next};

        #[staged]
        fn measure(n: u8, x: Next<u8>) -> (u8, Next<u8>) {
            let pair = (n, x);
            pair
        }
    }

    mod expected_type {
        use staged::{staged, Next};

        #[staged]
        fn measure(n: u8, x: Next<u8>) -> (Next<u8>, u8) {
            let pair = (x, n);
            pair
        }
    }

    mod held {
        use staged::{staged, Next};

        #[staged]
        fn measure(n: u8, x: Next<u8>) -> (Next<u8>, Next<u8>) {
            let pair = (x, hold!(n));
            pair
        }
    }
}
