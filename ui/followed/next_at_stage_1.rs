mod async_block {
    use staged::{staged, Next};

    #[staged]
    fn later(x: Next<u8>) -> Next<u8> {
        let _task = next!(async { println!("late") });
        x
    }
}

mod both_operands {
    use staged::{staged, Next};

    #[staged]
    fn add(x: Next<u8>, y: Next<u8>) -> Next<u8> {
        next!(prev!(x) + prev!(y))
    }
}

mod compound_assignment {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u32, mut x: Next<u32>) -> Next<u32> {
        next!(prev!(x) += hold!(n));
        x
    }
}

mod condition {
    use staged::{staged, Next};

    #[staged]
    fn choose(flag: Next<bool>) -> Next<u8> {
        next!(if prev!(flag) { prev!(next!(1)) } else { prev!(next!(0)) })
    }
}

mod field {
    use staged::{staged, Next};

    #[staged]
    fn first(pair: Next<(u8, u8)>) -> Next<u8> {
        next!(prev!(pair).0)
    }
}

mod guard {
    use staged::{staged, Next};

    #[staged]
    fn pick(n: u8, x: Next<u8>) -> Next<u8> {
        match n {
            0 => {
                if {
                    next!(println!("zero"));
                    true
                } {
                    next!(0)
                } else {
                    x
                }
            }
            _ => x,
        }
    }
}

mod index {
    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn lookup(table: [u8; 4], i: Next<usize>) -> Next<u8> {
            next!(hold!(table)[prev!(i)])
        }
    }

    mod every_item {
        use staged::{staged, Next};

        #[staged]
        fn lookup(table: [u8; 4], i: Next<usize>) -> Next<u8> {
            for (at, item) in table.iter().enumerate() {
                next!(if prev!(i) == hold!(at) {
                    return hold!(*item);
                })
            }
            next!(0)
        }
    }
}

mod index_computed {
    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn lookup(table: &[u8], x: Next<usize>) -> Next<u8> {
            next!({
                let i = prev!(x) / 2;
                hold!(table)[i + 1]
            })
        }
    }

    mod every_item {
        use staged::{staged, Next};

        #[staged]
        fn lookup(table: &[u8], x: Next<usize>) -> Next<u8> {
            let i = next!(prev!(x) / 2);
            for (at, item) in table.iter().enumerate() {
                next!(if prev!(i) + 1 == hold!(at) {
                    return hold!(*item);
                })
            }
            next!(0)
        }
    }
}

mod index_in_argument {
    use staged::{staged, Next};

    #[staged]
    fn scale(by: &u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * hold!(*by))
    }

    #[staged]
    fn pick(list: &[u8], i: Next<usize>, x: Next<u8>) -> Next<u8> {
        for (at, item) in list.iter().enumerate() {
            next!(if prev!(i) == hold!(at) {
                return 1 + prev!(scale(item, x));
            })
        }
        next!(0)
    }
}

mod index_read_inside_hold {
    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn lookup(table: [u8; 4], i: Next<usize>) -> Next<u8> {
            next!(hold!(table)[prev!(i)])
        }
    }

    mod every_item {
        use staged::{staged, Next};

        #[staged]
        fn lookup(table: [u8; 4], i: Next<usize>) -> Next<u8> {
            for (at, item) in table.iter().enumerate() {
                next!(if prev!(i) == hold!(at) {
                    return hold!(*item);
                })
            }
            next!(0)
        }
    }
}

mod iterated {
    use staged::{staged, Next};

    #[staged]
    fn print_all(items: Next<Vec<u8>>) {
        next!(for item in prev!(items) {
            println!("{item}");
        })
    }
}

mod macro_argument {
    mod bound_before {
        use staged::staged;

        #[staged]
        fn check(n: u8) {
            let holds = {
                next!(println!("checked"));
                n > 0
            };
            debug_assert!(holds);
        }
    }

    mod moved {
        use staged::staged;

        #[staged]
        fn check(n: u8) {
            next!(debug_assert!({
                println!("checked");
                hold!(n) > 0
            }));
        }
    }
}

mod method {
    use staged::{staged, Next};

    #[staged]
    fn length(text: Next<&str>) -> Next<usize> {
        next!(prev!(text).len())
    }
}

mod method_inside_prev {
    use staged::{staged, Next};

    #[staged]
    fn length(text: Next<String>) -> Next<usize> {
        next!(prev!(text).len() + 1)
    }
}

mod operand {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u32, x: Next<u32>) -> Next<u32> {
        next!(prev!(x) + hold!(n))
    }
}

mod operand_inside_hold {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, x: Next<u8>) -> Next<u8> {
        next!(hold!(n) + prev!(x))
    }
}

mod pattern {
    mod matched {
        use staged::{staged, Next};

        #[staged]
        fn first(pair: Next<(u8, u8)>) -> Next<u8> {
            let name = pair;
            next!(match prev!(name) {
                (a, _) => a,
            })
        }
    }

    mod annotated {
        use staged::{staged, Next};

        #[staged]
        fn first(pair: Next<(u8, u8)>) -> Next<u8> {
            let (_, b): (u8, Next<u8>) = parts(pair);
            b
        }

        #[staged]
        fn parts(pair: Next<(u8, u8)>) -> (u8, Next<u8>) {
            (2, next!(prev!(pair).0))
        }
    }
}

mod printed {
    use staged::{staged, Next};

    #[staged]
    fn trace(x: Next<u8>) -> Next<u8> {
        next!(println!("{}", prev!(x)));
        x
    }
}

mod scrutinee {
    use staged::{staged, Next};

    #[staged]
    fn or_zero(x: Next<Option<u8>>) -> Next<u8> {
        next!(match prev!(x) {
            Some(_) => prev!(next!(1)),
            None => prev!(next!(0)),
        })
    }
}
