mod immutable_next_changed {
    use staged::{staged, Next};

    #[staged]
    fn bump(mut x: Next<u8>) -> Next<u8> {
        next!(prev!(x) += 1);
        x
    }
}

mod missing_arm {
    use staged::{staged, Next};

    #[staged]
    fn digit(on: bool) -> Next<u8> {
        match on {
            true => next!(1),
            false => todo!(),
        }
    }
}

mod moved_by_two_speculated_arms {
    use staged::{staged, Next};

    #[staged]
    fn count(items: Vec<u8>) -> Next<usize> {
        hold!(items.len())
    }

    #[staged]
    fn either(items: Vec<u8>, flag: Next<bool>) -> Next<usize> {
        next!(if prev!(flag) { prev!(count(items.clone())) } else { prev!(count(items)) + 1 })
    }
}

/// rustc suggests `prev!(text.clone())`, and the macro's help for that gives this.
mod next_used_after_move {
    use staged::{staged, Next};

    #[staged]
    fn twice(text: Next<String>) -> Next<(String, String)> {
        next!((prev!(text).clone(), prev!(text)))
    }
}

mod unused_variables {
    #![deny(unused_variables)]
    use staged::{staged, Next};

    #[staged]
    pub fn zero(_early: u8, _late: Next<u8>) -> Next<u8> {
        next!(0)
    }
}
