mod next_in_bound {
    mod other_container {
        use staged::staged;

        #[staged]
        mod block {
            use staged::Next;

            fn first(items: Vec<Next<u8>>) -> Next<u8> {
                next!(0)
            }
        }
    }

    mod whole {
        use staged::{staged, Next};

        #[staged]
        fn first(items: Next<impl Iterator<Item = u8>>) -> Next<u8> {
            next!(0)
        }
    }
}

mod next_in_stage_2_annotation {
    use staged::{staged, Next};

    #[staged]
    fn copy(x: Next<u8>) -> Next<u8> {
        next!({
            let y: u8 = prev!(x);
            y
        })
    }
}

mod next_in_where_clause {
    use staged::{staged, Next};

    #[staged]
    fn first<I>(items: Next<I>) -> Next<u8>
    where
        I: Iterator<Item = u8>,
    {
        next!(0)
    }
}

mod next_inside_next {
    use staged::{staged, Next};

    #[staged]
    fn count(items: Next<Vec<u8>>) -> Next<usize> {
        next!(prev!(items).len())
    }
}

mod next_of_next {
    use staged::{staged, Next};

    #[staged]
    fn later(x: Next<u8>) -> Next<u8> {
        next!(0)
    }
}
