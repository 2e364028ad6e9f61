mod argument_of_another_block {
    mod one_block {
        use staged::staged;

        #[staged]
        mod block {
            use staged::Next;

            fn count<T>(items: Vec<Next<T>>) -> usize {
                items.len()
            }

            pub fn two(x: Next<u8>) -> Next<usize> {
                hold!(count(vec![x, x]))
            }
        }
    }

    mod whole {
        use staged::{staged, Next};

        fn count<T>(items: Vec<T>) -> usize {
            items.len()
        }

        #[staged]
        fn two(x: Next<u8>) -> Next<usize> {
            next!(count(vec![prev!(x), prev!(x)]))
        }
    }
}

mod assignment_under_stage_2_loop {
    use staged::{staged, Next};

    #[staged]
    fn last(items: Next<&[i32]>) -> Next<i32> {
        let mut found: Next<Option<i32>> = next!(None);
        next!(for &item in prev!(items) {
            prev!(found) = Some(item);
        });
        next!(prev!(found).unwrap_or(0))
    }
}

mod borrowed_iterator {
    use staged::{staged, Next};

    #[staged]
    fn second(x: Next<u8>, y: Next<u8>) -> Next<u8> {
        let mut both = [x, y].into_iter();
        while let Some(_item) = both.next() {
            break;
        }
        both.next().unwrap()
    }
}

mod capacity {
    mod taken_apart {
        use staged::{staged, Next};

        #[staged]
        fn room(x: Next<u8>) -> Next<usize> {
            let values = vec![x];
            let mut room: usize = 0;
            for _ in &values {
                room += 1;
            }
            hold!(room)
        }
    }

    mod whole {
        use staged::{staged, Next};

        #[staged]
        fn room(x: Next<u8>) -> Next<usize> {
            let values = next!(vec![prev!(x)]);
            next!(prev!(values).capacity())
        }
    }
}

mod caught_failure {
    use staged::staged;

    #[staged]
    mod stack {
        use staged::Next;

        fn discard_two(stack: &mut Vec<Next<u8>>) -> Option<Next<u8>> {
            stack.pop()?;
            stack.pop()
        }

        pub fn run(x: Next<u8>) -> Option<Next<u8>> {
            let mut stack = vec![x];
            Some(discard_two(&mut stack)?)
        }
    }
}

mod constant {
    use staged::staged;

    #[staged]
    mod values {
        use staged::Next;

        enum Value {
            Known(u8),
            Late(Next<u8>),
        }

        fn zero() -> Value {
            Value::Known(0)
        }

        pub fn or_zero(on: bool, x: Next<u8>) -> Next<u8> {
            match if on { Value::Late(x) } else { zero() } {
                Value::Known(n) => hold!(n),
                Value::Late(x) => x,
            }
        }
    }
}

mod hold_of_mixed {
    mod stage_1_part {
        use staged::{staged, Next};

        #[staged]
        fn count(x: Next<i32>) -> Next<usize> {
            let all = vec![x, x];
            next!(hold!(all.len()))
        }
    }

    mod each_next {
        use staged::{staged, Next};

        #[staged]
        fn count(x: Next<i32>) -> Next<usize> {
            let all = vec![x, x];
            next!([prev!(all[0]), prev!(all[1])].len())
        }
    }
}

mod iterated_tuple {
    mod array {
        use staged::{staged, Next};

        #[staged]
        fn sum(x: Next<u8>, y: Next<u8>) {
            for term in [x, y] {
                next!(println!("{}", prev!(term)));
            }
        }
    }

    mod slice {
        use staged::{staged, Next};

        #[staged]
        fn sum(x: Next<u8>, y: Next<u8>) {
            for term in &[x, y][..] {
                next!(println!("{}", prev!(*term)));
            }
        }
    }

    mod vector {
        use staged::{staged, Next};

        #[staged]
        fn sum(x: Next<u8>, y: Next<u8>) {
            for term in vec![x, y] {
                next!(println!("{}", prev!(term)));
            }
        }
    }

    mod option {
        use staged::{staged, Next};

        #[staged]
        fn sum(x: Next<u8>, y: Next<u8>) {
            for term in Some(x) {
                next!(println!("{}", prev!(term)));
            }
        }
    }
}

mod iterator_advanced {
    use staged::{staged, Next};

    #[staged]
    fn any_named(x: Next<u8>) -> Next<bool> {
        let scope = vec![("x", x)];

        let found = scope.iter().position(|(name, _)| *name == "x");
        hold!(found.is_some())
    }
}

mod late_failure {
    mod bound_before {
        use staged::{staged, Next};

        #[staged]
        fn check(n: Option<u8>, x: Next<u8>) -> Result<Next<u8>, u8> {
            let slot = Some(x);
            let error = {
                next!(println!("late"));
                0
            };
            slot.ok_or(error)
        }
    }

    mod matched {
        use staged::{staged, Next};

        #[staged]
        fn check(n: Option<u8>, x: Next<u8>) -> Result<Next<u8>, u8> {
            let slot = Some(x);
            match slot {
                Some(x) => Ok(x),
                None => {
                    next!(println!("late"));
                    Err(0)
                }
            }
        }
    }
}

mod late_index {
    mod whole {
        use staged::{staged, Next};

        #[staged]
        fn pick(i: Next<usize>) -> Next<u8> {
            let choices = next!([1, 2]);
            next!(prev!(choices)[prev!(i)])
        }
    }

    mod every_item {
        use staged::{staged, Next};

        #[staged]
        fn pick(i: Next<usize>) -> Next<u8> {
            let choices = [next!(1), next!(2)];
            for (at, item) in choices.iter().enumerate() {
                next!(if prev!(i) == hold!(at) {
                    return prev!(*item);
                })
            }
            next!(0)
        }
    }
}

mod lazy_map {
    mod collect {
        use staged::{staged, Next};

        #[staged]
        fn count(n: u8) -> Next<usize> {
            let lazy: Vec<_> = (0..n).map(|i| next!(hold!(i))).collect();
            next!(0)
        }
    }

    mod fold {
        use staged::{staged, Next};

        #[staged]
        fn count(n: u8) -> Next<usize> {
            let lazy = (0..n).map(|i| next!(hold!(i))).fold(next!(0), |sum, i| next!(prev!(sum) + prev!(i)));
            next!(0)
        }
    }

    mod for_each {
        use staged::{staged, Next};

        #[staged]
        fn count(n: u8) -> Next<usize> {
            let lazy = (0..n).map(|i| next!(hold!(i))).for_each(|i| next!(println!("{}", prev!(i))));
            next!(0)
        }
    }

    mod for_loop {
        use staged::{staged, Next};

        #[staged]
        fn count(n: u8) -> Next<usize> {
            for i in 0..n {
                next!(hold!(i));
            }
            next!(0)
        }
    }

    mod option {
        use staged::{staged, Next};

        #[staged]
        fn count(n: u8) -> Next<usize> {
            let lazy = match n.checked_sub(1) {
                Some(i) => Some(next!(hold!(i))),
                None => None,
            };
            next!(0)
        }
    }
}

mod macro_pattern {
    use staged::{staged, Next};

    #[staged]
    fn pick(x: Next<u8>, y: Next<u8>) -> Next<u8> {
        let (z, _) = (x, y);
        next!(0)
    }
}

mod map {
    mod pairs {
        use staged::{staged, Next};

        #[staged]
        fn lookup(x: Next<u8>) -> Next<u8> {
            let mut scope: Vec<(&str, Next<u8>)> = Vec::new();
            scope.push(("x", x));
            scope.iter().find(|(name, _)| *name == "x").unwrap().1
        }
    }

    mod indices {
        use staged::{staged, Next};

        #[staged]
        fn lookup(x: Next<u8>) -> Next<u8> {
            let mut scope = std::collections::HashMap::new();
            let mut values: Vec<Next<u8>> = Vec::new();
            scope.insert("x", values.len());
            values.push(x);
            values[scope["x"]]
        }
    }
}

mod moved_into_ground_closure {
    mod without_move {
        use staged::{staged, Next};

        #[staged]
        fn count(x: Next<String>) -> Next<usize> {
            let values = vec![x];
            let count = || values.len();
            hold!(count(): usize)
        }
    }

    mod bound_before {
        use staged::{staged, Next};

        #[staged]
        fn count(x: Next<String>) -> Next<usize> {
            let values = vec![x];
            let length = values.len();
            let count = move || length;
            hold!(count(): usize)
        }
    }
}

mod nested_alternatives {
    mod own_arms {
        use staged::{staged, Next};

        #[staged]
        fn either(x: Next<u8>, y: Next<u8>, n: u8) -> Next<u8> {
            match Some((n, x, y)) {
                Some((0, z, _)) => z,
                Some((_, _, z)) => z,
                None => next!(0),
            }
        }
    }

    mod outermost {
        use staged::{staged, Next};

        #[staged]
        fn either(x: Next<u8>, y: Next<u8>, n: u8) -> Next<u8> {
            match Some((n, x, y)) {
                Some((0, z, _)) | Some((_, _, z)) => z,
                None => next!(0),
            }
        }
    }
}

mod prev_of_mixed {
    mod stage_1_part {
        use staged::{staged, Next};

        #[staged]
        fn count(x: Next<i32>) -> Next<usize> {
            let all = vec![x, x];
            next!(hold!(all.len()))
        }
    }

    mod each_next {
        use staged::{staged, Next};

        #[staged]
        fn count(x: Next<i32>) -> Next<usize> {
            let all = vec![x, x];
            next!([prev!(all[0]), prev!(all[1])].len())
        }
    }
}

mod push_by_closure_under_stage_2_branch {
    mod whole {
        use staged::staged;

        #[staged]
        mod stack {
            use staged::Next;

            fn when(on: Next<bool>, mut action: impl FnMut() -> Next<()>) {
                next!(if prev!(on) {
                    prev!(action())
                })
            }

            pub fn depth(on: Next<bool>) -> Next<usize> {
                let mut values: Next<Vec<u8>> = next!(Vec::new());
                when(on, || next!(prev!(values).push(1)));
                next!(prev!(values).len())
            }
        }
    }

    mod stage_1_control {
        use staged::staged;

        #[staged]
        mod stack {
            use staged::Next;

            fn when(on: bool, mut action: impl FnMut() -> Next<()>) {
                if on {
                    action();
                }
            }

            pub fn depth(on: bool) -> Next<usize> {
                let mut values: Vec<Next<u8>> = Vec::new();
                when(on, || {
                    values.push(next!(1));
                    next!(())
                });
                hold!(values.len())
            }
        }
    }
}

mod push_under_stage_2_branch {
    use staged::{staged, Next};

    #[staged]
    fn keep_positive(x: Next<i32>) -> Next<usize> {
        let mut kept: Next<Vec<i32>> = next!(Vec::new());
        next!(if prev!(x) > 0 {
            prev!(kept).push(prev!(x));
        });
        next!(prev!(kept).len())
    }
}

mod signature_outside_block {
    use staged::staged;

    #[staged]
    mod stack {
        use staged::Next;

        fn top(stack: &[Next<u8>]) -> Next<u8> {
            stack[0]
        }

        pub fn same(x: Next<u8>) -> Next<u8> {
            top(&[x])
        }
    }
}

mod struct_of_another_block {
    mod one_block {
        use staged::staged;

        #[staged]
        mod block {
            use staged::Next;

            struct Wrapper<T> {
                inner: Next<T>,
            }

            pub fn wrap(x: Next<u8>) -> Next<u8> {
                let wrapper = Wrapper { inner: x };
                next!(0)
            }
        }
    }

    mod whole {
        use staged::{staged, Next};

        struct Wrapper<T> {
            inner: T,
        }

        #[staged]
        fn wrap(x: Next<u8>) -> Next<u8> {
            let wrapper = next!(Wrapper { inner: prev!(x) });
            next!(0)
        }
    }
}

mod unknown_container {
    mod other_container {
        use staged::staged;

        #[staged]
        mod block {
            use staged::Next;

            fn first(names: Vec<(u8, Next<u8>)>) -> Next<u8> {
                next!(0)
            }
        }
    }

    mod whole {
        use staged::{staged, Next};

        #[staged]
        fn first(names: Next<std::collections::HashMap<u8, u8>>) -> Next<u8> {
            next!(0)
        }
    }
}

mod unknown_method {
    mod taken_apart {
        use staged::{staged, Next};

        #[staged]
        fn smaller(x: Next<i32>, y: Next<i32>) -> Next<i32> {
            let mut both = vec![x, y];
            next!(prev!(both[0]).min(prev!(both[1])))
        }
    }

    mod whole {
        use staged::{staged, Next};

        #[staged]
        fn smaller(x: Next<i32>, y: Next<i32>) -> Next<i32> {
            let mut both = next!(vec![prev!(x), prev!(y)]);
            next!(prev!(both).sort());
            next!(prev!(both)[0])
        }
    }
}
