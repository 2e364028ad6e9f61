//! Held expressions that `infer` wraps in code of its own. The fingerprints in these files cover that code, and with
//! it the path of `staged`. They must load whatever is generated now.

pub mod facade {
    pub use ::staged as inner;
}

macro_rules! functions {
    ($($option:tt)*) => {
        use staged::{staged, Next};

        /// `String::from(&*text)`
        #[staged(infer, serde, unsplit, $($option)*)]
        pub fn copied_text(text: String, x: Next<usize>) -> Next<bool> {
            let trimmed = text.trim();
            "a=B".repeat(x).starts_with(trimmed)
        }

        /// `Clone::clone(&pair)`, and the same of a `Box`.
        #[staged(infer, serde, unsplit, $($option)*)]
        pub fn cloned_by_path(pair: (String, u8), x: Next<usize>) -> Next<Vec<(String, u8)>> {
            let mut pairs = vec![(String::new(), 0); x];
            pairs.push(pair.clone());
            for _ in 0..pair.1 {
                pairs.push(pair.clone());
            }
            let boxes = [Box::new(pair.1), Box::new(2)];
            for boxed in &boxes {
                pairs.push((format!("{boxed:?}{x}"), 0));
            }
            pairs
        }

        /// `&text`, coerced and copied.
        #[staged(infer, serde, unsplit, $($option)*)]
        pub fn coerced(text: String, x: Next<usize>) -> Next<Option<char>> {
            let view: &str = &text;
            let chosen: &str = if x > 0 { view } else { &text };
            chosen.chars().nth(x)
        }

        /// `tail.to_vec()`
        #[staged(infer, serde, unsplit, $($option)*)]
        pub fn copied_slice(list: Vec<i64>, x: Next<usize>) -> Next<Option<i64>> {
            let tail = &list[1..];
            tail.get(x).copied()
        }

        /// `name.clone()`
        #[staged(infer, serde, unsplit, $($option)*)]
        pub fn cloned_by_method(mut name: String, x: Next<usize>) -> Next<String> {
            let before = name.repeat(x);
            name.push('!');
            before + &name.repeat(x)
        }

        /// `*n`, and the neutral element of `sum`.
        #[staged(infer, serde, unsplit, $($option)*)]
        pub fn dereferenced(list: Vec<usize>, x: Next<usize>) -> Next<usize> {
            list.iter().map(|n| x.max(1) * n).sum()
        }
    };
}

pub mod default_path {
    functions!();
}

pub mod reexported {
    functions!(crate = crate::inferred::generated_tokens::facade::inner);
}

pub mod relative_path {
    functions!(crate = staged);
}
