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
