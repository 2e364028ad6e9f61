mod hidden_lifetime {
    use staged::staged;

    struct Label<'a>(&'a str);

    #[staged(late(text))]
    fn is(label: Label<'_>, text: &str) -> bool {
        hold!(label).0 == text
    }
}

mod invariant_lifetime {
    use staged::staged;
    use std::cell::Cell;

    #[staged(late(text))]
    fn is_current<'a>(current: &Cell<&'a str>, text: &str) -> bool {
        current.get() == text
    }
}

mod items_that_would_become_two {
    use staged::staged;

    struct Scale;

    static BASE: u8 = 1;
    thread_local!(static STEP: u8 = const { 2 });
    impl Scale {
        const ONE: u8 = 1;
    }

    #[staged(late(x))]
    fn add(n: u8, x: u8) -> u8 {
        BASE + STEP.with(|step| *step) + Scale::ONE + n + x
    }
}

mod method_without_its_block {
    use staged::staged;

    struct Scale(u8);

    #[staged]
    impl Scale {
        #[staged(late(self))]
        fn times(&self, n: u8) -> u8 {
            self.0 * n
        }
    }
}

mod misspelt_parameter {
    use staged::staged;

    #[staged(late(text))]
    fn has(word: &str, text: &str) -> bool {
        text.contains(word)
    }
}

mod next_in_a_parameter {
    use staged::staged;

    #[staged(late(x))]
    fn add(n: u8, x: u8) -> u8 {
        n + x
    }
}

mod no_list {
    use staged::staged;

    #[staged(late(x))]
    fn add(n: u8, x: u8) -> u8 {
        n + x
    }
}

mod on_a_block {
    use staged::staged;

    #[staged]
    mod sums {
        #[staged(late(x))]
        pub fn add(n: u8, x: u8) -> u8 {
            n + x
        }
    }
}

mod owned_referent_without_clone {
    mod parts {
        use staged::staged;

        struct Key(u8);

        #[staged(owned)]
        fn is(key: &Key, x: staged::Next<u8>) -> staged::Next<bool> {
            next!(hold!(key.0: u8) == prev!(x))
        }
    }

    mod clone {
        use staged::staged;

        #[derive(Clone)]
        struct Key(u8);

        #[staged(owned)]
        fn is(key: &Key, x: staged::Next<u8>) -> staged::Next<bool> {
            next!(hold!(key).0 == prev!(x))
        }
    }
}

mod owned_value_that_borrows {
    mod owned_parts {
        use staged::staged;

        #[staged(owned)]
        fn is(name: Option<&str>, text: staged::Next<&str>) -> staged::Next<bool> {
            next!(hold!(name.map(String::from): Option<String>).as_deref() == Some(prev!(text)))
        }
    }

    mod not_owned {
        use staged::staged;

        #[staged]
        fn is(name: Option<&str>, text: staged::Next<&str>) -> staged::Next<bool> {
            next!(hold!(name) == Some(prev!(text)))
        }
    }
}

mod owned_with_borrowing_callee {
    use staged::staged;

    #[staged]
    mod names {
        #[staged(owned)]
        pub fn is(name: &str, text: staged::Next<&str>) -> staged::Next<bool> {
            next!(hold!(name) == prev!(text))
        }

        #[staged(owned)]
        pub fn is_first(names: &[String], text: staged::Next<&str>) -> staged::Next<bool> {
            is(&names[0], text)
        }
    }
}

mod part_of_a_pattern {
    mod both_late {
        use staged::staged;

        #[staged(late(x, y))]
        fn sum(n: u8, (x, y): (u8, u8)) -> u8 {
            n + x + y
        }
    }

    mod own_parameter {
        use staged::staged;

        #[staged(late(x))]
        fn sum(n: u8, x: u8, y: u8) -> u8 {
            n + x + y
        }
    }
}

mod serde {
    use staged::staged;

    #[staged(unsplit, serde)]
    fn add(n: u8, x: staged::Next<u8>) -> staged::Next<u8> {
        next!(hold!(n) + prev!(x))
    }
}

#[deny(deprecated)]
mod lost_work {
    use staged::staged;
    use std::{ffi::OsStr, path::Path};

    #[staged(late(wanted))]
    fn has_stem(path: &Path, wanted: &str) -> bool {
        let stem: Option<&OsStr> = path.file_stem();
        stem == Some(wanted.as_ref())
    }

    #[staged(late(x))]
    fn settles(level: f64, x: f64) -> f64 {
        if x < level.sqrt() {
            return level;
        }
        next!(settles(level * 1.5, x))
    }

    #[staged]
    mod together {
        #[staged(late(x))]
        fn scaled(by: u32, x: u32) -> u32 {
            by.pow(2) * x
        }

        #[staged(late(x))]
        fn delegates(by: u32, x: u32) -> u32 {
            scaled(by, x)
        }
    }
}

mod consumed_parameter {
    mod late_parameter {
        #[staged::staged(late(step, x))]
        fn applied(step: impl FnOnce(u8) -> u8, times: u8, x: u8) -> u8 {
            step(x) * times.pow(2)
        }
    }

    mod bound {
        #[staged::staged(late(x))]
        fn applied(step: impl FnOnce(u8) -> u8 + Clone, times: u8, x: u8) -> u8 {
            step(x) * times.pow(2)
        }
    }
}
