mod all_mistakes_together {
    use staged::{staged, Next};

    #[staged]
    fn muddle(limit: u8, flag: Next<bool>, x: Next<u8>) -> Next<u8> {
        let capped = next!(prev!(x).min(hold!(limit)));
        next!(if prev!(flag) { prev!(capped) } else { prev!(next!(hold!(limit))) })
    }
}

mod uses_of_a_broken_block {
    use staged::staged;

    #[staged]
    mod checks {
        use staged::Next;

        pub const LIMIT: u32 = 3;

        pub fn below(limit: u32, x: Next<u32>) -> Next<bool> {
            next!(prev!(x) < hold!(limit))
        }

        pub fn is_zero(x: Next<u32>) -> Next<bool> {
            below(1, x)
        }
    }

    fn main() {
        assert!(checks::below::stage1(checks::LIMIT).stage2(1));
        assert!(checks::is_zero::stage1().stage2(0));
    }
}

mod uses_of_a_broken_function {
    use staged::{staged, Next};

    #[staged(unsplit)]
    fn below(limit: u32, x: Next<u32>) -> Next<bool> {
        next!(prev!(x) < hold!(limit))
    }

    #[staged(unsplit)]
    fn at_least(limit: u32, x: Next<u32>) -> Next<bool> {
        next!(!prev!(below(limit, x)))
    }

    fn main() {
        let boundary: BelowBoundary = below::stage1(3);
        println!("{:?}", boundary.clone());
        assert_eq!(boundary.stage2(1), below::specialize(3)(1));
        assert_eq!(below(3, 1), !at_least::stage1(3).stage2(1));
    }
}
