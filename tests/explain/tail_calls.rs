//! What `EXPLAIN` says of each recursive call.

use staged::{staged, Next};

fn notes(listing: &str) -> Vec<&str> {
    listing.lines().filter_map(|line| line.strip_prefix("// ")).filter(|note| note.starts_with('`')).collect()
}

#[test]
fn it_tells_loops_from_recursion() {
    #[staged(explain)]
    fn power(base: Next<i64>, exp: u32) -> Next<i64> {
        match exp {
            0 => next!(1),
            _ if exp & 1 == 0 => power(next!(prev!(base) * prev!(base)), exp / 2),
            _ => next!(prev!(base) * prev!(power(base, exp - 1))),
        }
    }
    let notes = notes(power::EXPLAIN);
    assert_eq!(notes[0], "`power(base * base, exp / 2)` is a loop.");
    assert!(notes[1].starts_with("`power(base, exp - 1)` recurses: it is not a tail call"));
}

#[test]
fn it_names_the_local_that_rustc_is_asked_about() {
    #[staged(explain)]
    fn count(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            return x;
        }
        next!({
            let text = prev!(x).to_string();
            prev!(count(n - 1, next!(text.len() as u32)))
        })
    }
    assert_eq!(
        notes(count::EXPLAIN),
        ["`count(n - 1, text.len() as u32)` is a loop, but recurses if `text` has a destructor."]
    );
    assert!(count::EXPLAIN.contains("if needs_drop(&text) {"), "{}", count::EXPLAIN);
}

#[test]
fn it_says_what_keeps_a_tail_call_from_being_a_loop() {
    macro_rules! lock {
        () => {
            let _guard = String::new();
        };
    }
    #[staged(explain)]
    fn walk(n: u32, text: Next<&str>) -> Next<usize> {
        match n {
            0 => next!(prev!(text).len()),
            1 => next!({
                let upper = prev!(text).to_uppercase();
                prev!(walk(0, next!(&upper)))
            }),
            2 => next!({
                let copy = prev!(text).to_owned();
                let copy = copy.len();
                assert_ne!(copy, 0);
                prev!(walk(1, text))
            }),
            _ => next!({
                lock!();
                prev!(walk(2, text))
            }),
        }
    }
    let expected = [
        "`walk(0, &upper)` recurses: `&upper` may borrow from a local.",
        "`walk(1, text)` recurses: a shadowed `copy` may have a destructor.",
        "`walk(2, text)` recurses: a macro, pattern or temporary may have left a destructor pending.",
    ];
    assert_eq!(notes(walk::EXPLAIN), expected);
}

#[test]
fn it_says_when_the_signature_rules_a_loop_out() {
    #[staged(explain)]
    fn depth(n: u32, x: Next<u32>) -> (u32, Next<u32>) {
        if n == 0 {
            (0, x)
        } else {
            depth(n - 1, x)
        }
    }
    assert_eq!(notes(depth::EXPLAIN), ["`depth(n - 1, x)` recurses: the function's result is not a single `Next`."]);
}
