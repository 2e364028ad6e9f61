//! Code that `infer` rewrites, or leaves alone, to keep work at stage 1.

use staged::{staged, Next};

#[staged(infer, serde, unsplit)]
pub fn folded(list: &[i64], x: Next<i64>) -> Next<i64> {
    list.iter().fold(0, |sum: i64, n| sum * x + n.abs())
}

#[staged(infer, serde, unsplit)]
pub fn each(list: &[i64], x: Next<i64>) -> Next<Vec<i64>> {
    let mut scaled = Vec::new();
    list.iter().for_each(|n| scaled.push(n.pow(2) * x));
    scaled
}

#[staged(infer, serde, unsplit)]
pub fn any_and_all(list: &[i64], x: Next<i64>) -> Next<(bool, bool)> {
    (list.iter().any(|n| n.abs() == x), list.iter().all(|n| n.pow(2) > x))
}

#[staged(infer, serde, unsplit)]
pub fn first_found(list: &[i64], x: Next<i64>) -> Next<Option<i64>> {
    list.iter().find_map(|n| n.abs().checked_div(x))
}

#[staged(infer, serde, unsplit)]
pub fn sum_and_product(list: &[i64], x: Next<i64>) -> Next<(i64, i64)> {
    (list.iter().map(|n| n.abs() * x).sum(), list.iter().map(|n| n.signum() + x).product())
}

#[staged(infer, serde, unsplit)]
pub fn extremes(list: &[i64], x: Next<i64>) -> Next<(Option<i64>, Option<i64>)> {
    (list.iter().map(|n| n.abs() * x).min(), list.iter().map(|n| n.pow(2) - x).max())
}

#[staged(infer, serde, unsplit)]
pub fn collected(count: i64, x: Next<i64>) -> Next<Vec<i64>> {
    (0..count).map(|n| n.pow(3) + x).collect()
}

#[staged(infer, serde, unsplit)]
pub fn filtered(list: &[i64], x: Next<i64>) -> Next<i64> {
    list.iter().enumerate().filter(|(_, n)| **n > 0).map(|(i, n)| n * x + i as i64).sum()
}

/// None of these becomes a loop.
#[staged(infer, serde, unsplit)]
pub fn left_as_methods(list: Vec<i64>, x: Next<i64>) -> Next<(Option<usize>, usize, Option<i64>, i64)> {
    let position = list.iter().position(|n| n.abs() == x);
    let count = list.iter().filter(|n| n.abs() > x).count();
    (position, count, list.iter().copied().find(|n| n.abs() > x), list.iter().map(|n| n * x).sum())
}

#[staged(infer, serde, unsplit)]
pub fn guarded(n: i64, x: Next<i64>) -> Next<i64> {
    if x > 0 && n != 0 {
        100 / n + x
    } else if n < 0 || x < 0 {
        n - 1
    } else {
        n + 1
    }
}

#[staged(infer, serde, unsplit)]
pub fn matched_again(n: Option<i64>, x: Next<i64>) -> Next<i64> {
    match n {
        Some(mut total) => {
            total += x;
            total
        }
        None => x,
    }
}

#[staged(infer, serde, unsplit)]
pub fn tuples(n: i64, x: Next<i64>) -> Next<i64> {
    let (early, late) = (n * 2, x + 1);
    let whole = (n * 3, x);
    early.pow(2) * late + whole.0.pow(2) * whole.1
}

#[staged(infer, serde, unsplit)]
pub fn formats(name: &str, width: usize, x: Next<i64>) -> Next<String> {
    use std::fmt::Write;
    let mut line = format!("{name:>width$}");
    assert!(x < 100, "{name} is {}", width + 1);
    write!(line, "{x:0width$} {}", format!("{name}!")).unwrap();
    line
}

#[staged(infer, serde, unsplit)]
pub fn other_macros(n: i64, x: Next<i64>) -> Next<(Vec<i64>, bool, bool)> {
    (vec![n + 1, x], matches!(n, 1..=5), matches!(x, limit if limit > n * 2))
}

/// The call makes no progress that stage 1 can see, so it runs unsplit.
#[staged(infer, serde, unsplit)]
pub fn climbs(n: i64, x: Next<i64>) -> Next<i64> {
    if x <= n {
        n * 2
    } else {
        climbs(n + 1, x)
    }
}

/// The second call has a late argument for a stage-1 parameter.
#[staged(infer, serde, unsplit)]
pub fn late_argument(n: i64, x: Next<i64>) -> Next<i64> {
    if n <= 0 {
        x
    } else {
        late_argument(n - 1, x) + late_argument(x.min(n - 1), 1)
    }
}

/// Stage 1 would be exponential, so both calls run unsplit.
#[staged(infer, serde, unsplit)]
pub fn two_steps(n: i64, x: Next<i64>) -> Next<i64> {
    if n == 0 {
        return x;
    }
    if x % 2 == 0 {
        two_steps(n - 1, x / 2)
    } else {
        two_steps(n - 1, x + n)
    }
}

#[staged(infer, serde, unsplit, memo)]
pub fn automaton(state: u8, x: Next<i64>) -> Next<u8> {
    if x <= 0 {
        state
    } else if x % 2 == 0 {
        automaton(state * 2 % 5, x / 2)
    } else {
        automaton((state + 1) % 5, x / 2)
    }
}

#[staged(infer, serde, unsplit)]
pub mod fallible {
    use staged::Next;

    pub fn divided(n: i64, x: Next<i64>) -> Next<Option<i64>> {
        x.checked_div(n.abs())
    }

    pub fn tried_fold(list: &[i64], x: Next<i64>) -> Next<Option<i64>> {
        list.iter().try_fold(x, |x, n| divided(*n, x))
    }

    pub fn tried_collect(list: &[i64], x: Next<i64>) -> Next<Option<Vec<i64>>> {
        list.iter().map(|n| divided(*n, x)).collect()
    }

    pub fn questioned(list: &[i64], x: Next<i64>) -> Next<Option<i64>> {
        let last = list.iter().try_fold(x, |x, n| divided(*n, x))?;
        Some(last + 1)
    }
}
