mod early_mutable_parameter {
    use staged::{staged, Next};

    #[staged(infer)]
    fn record(log: Next<&mut Vec<u32>>, x: Next<u32>) {
        if x > 0 {
            log.push(1);
        }
    }
}

mod early_result {
    use staged::{staged, Next};

    #[staged(infer)]
    fn count_above(list: &[u32], x: Next<u32>) -> Next<usize> {
        let mut count = 0;
        for &item in list {
            if item > x {
                count += 1;
            }
        }
        count
    }
}

mod failing_call_for_want_of_a_type {
    use staged::{staged, Next};

    struct Edge {
        letter: char,
        target: usize,
    }

    impl Edge {
        fn accepts(&self, text: &str) -> bool {
            text.starts_with(self.letter)
        }
    }

    fn edges(state: usize) -> Vec<Edge> {
        vec![Edge { letter: 'a', target: 1 - state }]
    }

    #[staged(infer, memo)]
    fn run(state: usize, text: Next<&str>) -> Option<Next<usize>> {
        if state > 1 {
            return None;
        }
        for edge in edges(state) {
            let edge: Edge = edge;
            let target = edge.target;
            if edge.accepts(text) {
                return run(target, &text[1..]);
            }
        }
        Some(state)
    }
}

mod failing_call_with_late_argument {
    use staged::{staged, Next};

    #[staged(infer, memo)]
    fn run(table: &[usize], state: usize, x: Next<usize>) -> Next<Option<usize>> {
        if state == 0 {
            return Some(x);
        }
        run(table, table[x], x / 2)
    }
}

mod failing_recursion_with_no_base_case {
    mod late_result {
        use staged::{staged, Next};

        #[staged(infer)]
        fn digits(count: u8, x: Next<u64>) -> Next<Option<u8>> {
            if x < 10 {
                Some(count)
            } else {
                digits(count + 1, x / 10)
            }
        }
    }

    mod memo {
        use staged::{staged, Next};

        #[staged(infer, memo)]
        fn digits(count: u8, x: Next<u64>) -> Option<Next<u8>> {
            if x < 10 {
                Some(count)
            } else {
                digits(count + 1, x / 10)
            }
        }
    }
}

mod failure_that_stage_2_decides {
    use staged::{staged, Next};

    #[staged(infer)]
    fn below(limit: u32, x: Next<u32>) -> Next<Result<u32, String>> {
        let excess = x.saturating_sub(limit);
        if excess > 0 {
            return Err("too large".to_owned());
        }
        Ok(x)
    }
}

mod let_of_unknown_type {
    use staged::{staged, Next};

    fn squares(n: u32) -> Vec<u32> {
        (0..n).map(|i| i * i).collect()
    }

    #[staged(infer)]
    fn square_of(n: u32, i: Next<usize>) -> Next<u32> {
        let table: Vec<u32> = squares(n);
        table[i]
    }
}

mod pattern_of_unknown_type {
    use staged::{staged, Next};

    fn halves(text: &str) -> (String, String) {
        (text[..1].to_owned(), text[1..].to_owned())
    }

    #[staged(infer)]
    fn has_in_tail(text: &str, letter: Next<char>) -> Next<bool> {
        let (_, tail) = halves(text);
        let tail: String = tail;
        tail.contains(letter)
    }
}

mod question_mark_in_an_early_result {
    use staged::{staged, Next};

    #[staged(infer)]
    fn spend(price: u32, budget: Next<u32>) -> Next<Option<u32>> {
        budget.checked_sub(price)?;
        Some(price)
    }
}

mod counted_parameter {
    use staged::{staged, Next};
    use std::rc::Rc;

    #[staged(infer)]
    fn owners(shared: Next<Rc<u32>>, x: Next<usize>) -> Next<usize> {
        let copies = vec![shared; x];
        Rc::strong_count(&copies[0])
    }
}
