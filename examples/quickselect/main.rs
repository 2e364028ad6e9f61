//! Quickselect splits into a search tree.
//!
//! `cargo run --release --example quickselect [FILE]` builds the boundary from a million random
//! numbers, or from the whole numbers in FILE. It answers rank queries, checks them against the
//! unsplit function, and prints the cost of both.

/// Only the command line, since the lexer would need another crate.
#[path = "../common"]
#[allow(dead_code)]
mod common {
    pub mod driver;
    pub mod error;
    pub mod source;
    pub mod stack;
}
mod numbers;
mod random;
mod rank;

use common::driver::Language;
use common::error::Error;
use random::Random;
use rank::{select, SelectBoundary};
use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

const COMMAND: Language = Language {
    usage: "usage: quickselect [FILE]\n\n\
            FILE has whole numbers, separated by spaces or line breaks.\n\
            Without it, a million random numbers are used.",
    demonstrate: || compare(Random::unpredictable().numbers(1_000_000)),
    run: |text, arguments| match arguments {
        [] => compare(numbers::parse(text)?),
        [extra, ..] => Err(Error::new(format!("unexpected argument `{extra}`"))),
    },
};
const TIMED_QUERIES: u32 = 1_000_000;
const CHECKED_QUERIES: u32 = 50;

fn main() -> ExitCode {
    COMMAND.main()
}

/// Runs the split and the unsplit function on a list that is not empty, and reports on both.
fn compare(mut list: Vec<i32>) -> Result<String, Error> {
    let mut random = Random::unpredictable();
    // In sorted order every pivot would be the worst one.
    random.shuffle(&mut list);
    let count = list.len();

    let copy = list.clone();
    let (tree, stage1) = timed(|| select::stage1(copy));
    let unsplit = check_against_unsplit(&tree, &list)?;
    let ((), queries) = timed(|| {
        for _ in 0..TIMED_QUERIES {
            black_box(tree.stage2(random.below(count)));
        }
    });
    let stage2 = queries / TIMED_QUERIES;

    let mut lines = vec![format!("{count} numbers")];
    let last = count - 1;
    for (name, k) in [("smallest", 0), ("median", last / 2), ("largest", last)] {
        let number = tree.stage2(k).expect("the rank is below the count");
        lines.push(format!("  {name:<8} {number:>11}   (rank {k})"));
    }
    lines.extend([
        format!("stage 1 {stage1:>9.1?} once"),
        format!("stage 2 {stage2:>9.1?} a query, over {TIMED_QUERIES} random ranks"),
        format!("unsplit {unsplit:>9.1?} a query, over {CHECKED_QUERIES} random ranks"),
        format!("stage 2 gives the unsplit answer at all {CHECKED_QUERIES}"),
    ]);
    Ok(lines.join("\n"))
}

/// Asks both for random ranks, and gives the time that the unsplit function takes for one.
fn check_against_unsplit(tree: &SelectBoundary, list: &[i32]) -> Result<Duration, Error> {
    let mut random = Random::unpredictable();
    let mut total = Duration::ZERO;
    for _ in 0..CHECKED_QUERIES {
        let (copy, k) = (list.to_vec(), random.below(list.len()));
        let (expected, time) = timed(|| select(copy, k));
        let found = tree.stage2(k);
        if found != expected {
            return Err(Error::new(format!("at rank {k}, stage 2 gives {found:?} and unsplit {expected:?}")));
        }
        total += time;
    }
    Ok(total / CHECKED_QUERIES)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_follow_sorted_order_with_repeats() {
        let mut random = Random::with_seed(1);
        let mut list: Vec<i32> = (0..500).map(|_| random.below(80) as i32 - 40).collect();
        let tree = select::stage1(list.clone());
        list.sort_unstable();
        for k in 0..=list.len() {
            assert_eq!(tree.stage2(k), list.get(k).copied());
        }
    }

    #[test]
    fn an_empty_list_has_no_ranks() {
        assert_eq!(select::stage1(Vec::new()).stage2(0), None);
    }

    #[test]
    fn sorted_and_all_equal_lists_do_not_overflow_the_stack() {
        assert!(compare((0..20_000).collect()).unwrap().contains(" 9999   (rank 9999)"));
        assert!(compare(vec![7; 20_000]).unwrap().contains(" 7   (rank 9999)"));
    }

    #[test]
    fn numbers_in_a_file_may_share_a_line() {
        assert_eq!(numbers::parse(" 3, -1\t+2\n\n7\n").unwrap(), [3, -1, 2, 7]);
    }

    #[test]
    fn a_bad_file_is_refused_with_the_line() {
        for (text, start) in [
            ("1\n\n2 1,234", "3:3: error: expected a whole number"),
            ("3000000000", "1:1: error: this number is outside"),
            ("\n", "error: the file has no numbers"),
        ] {
            let answer = COMMAND.answer(text, &[]);
            assert!(answer.starts_with(start), "{answer}");
        }
    }

    #[test]
    fn a_tree_of_other_numbers_fails_the_check() {
        let tree = select::stage1(vec![1, 2]);
        assert!(check_against_unsplit(&tree, &[3, 4]).is_err());
    }
}
