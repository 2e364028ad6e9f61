mod closure_in_stage_2 {
    use staged::{staged, Next};

    #[staged]
    fn twice(x: Next<u8>) -> Next<u8> {
        let double = |x: Next<u8>| next!(prev!(x) * 2);
        next!(prev!(double(next!(prev!(x)))))
    }
}

mod mixed_in_stage_2 {
    mod leaf {
        use staged::{staged, Next};

        #[staged]
        fn first(x: Next<u8>) -> Next<u8> {
            let both = [x, x];
            next!(prev!(both[0]))
        }
    }

    mod stage_1_part {
        use staged::{staged, Next};

        #[staged]
        fn first(x: Next<u8>) -> Next<u8> {
            let both = [x, x];
            next!(hold!(both.len() as u8))
        }
    }
}

mod next_bare_in_stage_2 {
    use staged::{staged, Next};

    #[staged]
    fn double(x: Next<u32>) -> Next<u32> {
        next!(prev!(x) * 2)
    }
}

mod next_in_format_string {
    use staged::{staged, Next};

    #[staged]
    fn show(x: Next<u32>) -> Next<String> {
        next!(format!("<{x}>", x = prev!(x)))
    }
}

mod self_in_stage_2 {
    mod field {
        use staged::{staged, Next};

        struct Scale(u32);

        #[staged]
        impl Scale {
            fn apply(&self, x: Next<u32>) -> Next<u32> {
                next!(prev!(x) * hold!(self.0))
            }
        }
    }

    mod whole {
        use staged::{staged, Next};

        struct Scale(u32);

        #[staged]
        impl Scale {
            fn apply(&self, x: Next<u32>) -> Next<u32> {
                next!(prev!(x) * hold!(self).0)
            }
        }
    }
}

mod stage_1_accumulator {
    mod next {
        use staged::{staged, Next};

        #[staged]
        fn repeat(n: u32, x: Next<u32>) {
            let mut sum = next!(0);
            for _ in 0..n {
                next!(prev!(sum) += prev!(x));
            }
        }
    }

    mod hold {
        use staged::{staged, Next};

        #[staged]
        fn repeat(n: u32, x: Next<u32>) {
            let mut sum = hold!(0);
            for _ in 0..n {
                next!(prev!(sum) += prev!(x));
            }
        }
    }
}

mod stage_1_as_format_width {
    use staged::{staged, Next};

    #[staged]
    fn pad(width: usize, name: Next<&str>) -> Next<String> {
        next!(format!("{:>width$}", prev!(name), width = hold!(width)))
    }
}

mod stage_1_in_format_string {
    use staged::{staged, Next};

    #[staged]
    fn greet(greeting: String, name: Next<&str>) -> Next<String> {
        next!(format!("{greeting}, {}", prev!(name), greeting = hold!(greeting)))
    }
}

mod stage_1_in_macro {
    use staged::{staged, Next};

    #[staged]
    fn repeat(count: usize, x: Next<u8>) -> Next<Vec<u8>> {
        next!(vec![prev!(x); hold!(count)])
    }
}

mod stage_1_in_shorthand_field {
    use staged::{staged, Next};

    struct Point {
        x: u8,
        y: u8,
    }

    #[staged]
    fn place(x: u8, y: Next<u8>) -> Next<Point> {
        next!(Point { x: hold!(x), y: prev!(y) })
    }
}

mod stage_1_in_stage_2 {
    use staged::{staged, Next};

    #[staged]
    fn below(limit: u32, x: Next<u32>) -> Next<bool> {
        next!(prev!(x) < hold!(limit))
    }
}

mod stage_2_in_hold {
    mod moved_out {
        use staged::{staged, Next};

        #[staged]
        fn square(x: Next<u32>) -> Next<u32> {
            next!({
                let y = prev!(x);
                y * hold!(2: u32)
            })
        }
    }

    mod passed_on {
        use staged::{staged, Next};

        #[staged]
        fn square(x: Next<u32>) -> Next<u32> {
            next!({
                let y = prev!(x);
                prev!(double(next!(y)))
            })
        }

        #[staged]
        fn double(x: Next<u32>) -> Next<u32> {
            next!(prev!(x) * 2)
        }
    }
}

mod stage_2_in_prev {
    mod passed_on {
        use staged::{staged, Next};

        #[staged]
        fn power(base: Next<u32>, exp: u32) -> Next<u32> {
            if exp == 0 {
                return base;
            }
            next!({
                let square = prev!(base) * prev!(base);
                prev!(power(next!(square), exp - 1))
            })
        }
    }

    mod used_directly {
        use staged::{staged, Next};

        #[staged]
        fn power(base: Next<u32>, exp: u32) -> Next<u32> {
            if exp == 0 {
                return base;
            }
            next!({
                let square = prev!(base) * prev!(base);
                square * prev!(power(base, exp - 1))
            })
        }
    }
}
