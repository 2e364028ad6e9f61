mod empty_hold {
    mod value {
        use staged::{staged, Next};

        #[staged]
        fn constant() -> Next<u8> {
            next!(hold!(1))
        }
    }

    mod typed {
        use staged::{staged, Next};

        #[staged]
        fn constant() -> Next<u8> {
            next!(hold!(1: u8))
        }
    }
}

mod hold_in_hold {
    use staged::{staged, Next};

    #[staged]
    fn constant(n: u8) -> Next<u8> {
        next!(hold!(n))
    }
}

mod hold_of_next {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + hold!(n))
    }
}

mod hold_outside_staged {
    use staged::{hold, Next};

    #[staged::staged]
    fn one() -> Next<u8> {
        hold!(1)
    }
}

mod in_local_macro {
    mod written_out {
        use staged::{staged, Next};

        #[staged]
        fn apply(add: bool, x: Next<u8>) -> Next<u8> {
            if add {
                next!(prev!(x) + 2)
            } else {
                next!(prev!(x) * 2)
            }
        }
    }

    mod closure {
        use staged::{staged, Next};

        #[staged]
        fn apply(add: bool, x: Next<u8>) -> Next<u8> {
            let with_two = |add: bool, x: Next<u8>| if add { next!(prev!(x) + 2) } else { next!(prev!(x) * 2) };
            with_two(add, x)
        }
    }

    mod function {
        use staged::{staged, Next};

        #[staged]
        fn apply(add: bool, x: Next<u8>) -> Next<u8> {
            with_two(add, x)
        }

        #[staged]
        fn with_two(add: bool, x: Next<u8>) -> Next<u8> {
            if add {
                next!(prev!(x) + 2)
            } else {
                next!(prev!(x) * 2)
            }
        }
    }
}

mod in_nested_function {
    use staged::{staged, Next};

    #[staged]
    fn outer(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + prev!(inner()))
    }

    #[staged]
    fn inner() -> Next<u8> {
        next!(1)
    }
}

mod next_in_stage_2 {
    mod removed {
        use staged::{staged, Next};

        #[staged]
        fn one() -> Next<u8> {
            next!(1)
        }
    }

    mod wrapped {
        use staged::{staged, Next};

        #[staged]
        fn one() -> Next<u8> {
            next!(prev!(next!(1)))
        }
    }
}

mod next_outside_staged {
    use staged::{next, Next};

    #[staged::staged]
    fn one() -> Next<u8> {
        next!(1)
    }
}

mod prev_in_hold {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        next!(hold!(n) + prev!(x))
    }
}

mod prev_in_prev {
    mod moved_out {
        use staged::{staged, Next};

        #[staged]
        fn double(x: Next<u8>) -> Next<u8> {
            next!(prev!(x) * 2)
        }

        #[staged]
        fn odd(x: Next<u8>) -> Next<u8> {
            next!({
                let y = prev!(x);
                prev!(double(next!(y))) + 1
            })
        }
    }

    mod passed_on {
        use staged::{staged, Next};

        #[staged]
        fn double(x: Next<u8>) -> Next<u8> {
            next!(prev!(x) * 2)
        }

        #[staged]
        fn odd(x: Next<u8>) -> Next<u8> {
            next!(prev!(double(x)) + 1)
        }
    }
}

mod prev_in_stage_1 {
    mod wrapped {
        use staged::{staged, Next};

        #[staged]
        fn successor(x: Next<u8>) -> Next<u8> {
            next!(prev!(x) + 1)
        }
    }

    mod passed_on {
        use staged::{staged, Next};

        #[staged]
        fn successor(x: Next<u8>) -> Next<u8> {
            x
        }
    }
}

mod prev_of_plain_value {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + hold!(n))
    }
}

mod prev_outside_staged {
    use staged::{prev, Next};

    #[staged::staged]
    fn same(x: Next<u8>) -> Next<u8> {
        next!(prev!(x))
    }
}
