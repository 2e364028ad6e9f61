//! The forms of signature, methods, and markers that the user writes.

use crate::{counted, work};
use staged::{staged, Next};

fn slot(names: &[&str], name: &str) -> Result<usize, String> {
    names.iter().position(|known| *known == name).ok_or_else(|| format!("no {name}"))
}

#[staged(infer)]
fn sum_of(names: &[&str], wanted: &[&str], values: Next<&[i32]>) -> Result<Next<i32>, String> {
    let Some((name, rest)) = wanted.split_first() else { return Ok(0) };
    if name.is_empty() {
        return Err("empty".to_owned());
    }
    Ok(values[slot(names, name)?] + sum_of(names, rest, values)?)
}

#[test]
fn a_failure_on_early_data_fails_stage_one() {
    assert_eq!(sum_of::stage1(&["a", "b"], &["b", "a", "b"]).unwrap().stage2(&[1, 10]), 21);
    assert_eq!(sum_of::stage1(&["a"], &["a", "c"]).err().unwrap(), "no c");
    assert_eq!(sum_of::stage1(&["a"], &[""]).err().unwrap(), "empty");
}

#[staged(infer)]
fn size_and_sum(list: &[i32], x: Next<i32>) -> (usize, Next<i32>) {
    if list.is_empty() {
        return (0, x);
    }
    let (size, sum) = size_and_sum(&list[1..], x);
    (size + 1, sum + list[0])
}

#[staged(infer)]
fn ordered(pair: (i32, Next<i32>), (a, b): Next<(i32, i32)>) -> (Next<i32>, Next<i32>) {
    if pair.1 < pair.0 {
        return (a, b);
    }
    (work(pair.0 * 2), a + b)
}

#[test]
fn tuples_in_a_signature_divide_between_the_stages() {
    let (size, boundary) = size_and_sum::stage1(&[1, 2, 3]);
    assert_eq!((size, boundary.stage2(10)), (3, 16));
    let boundary = ordered::stage1(5);
    assert_eq!(counted(|| [boundary.stage2(0, (1, 2)), boundary.stage2(9, (1, 2))]), ([(1, 2), (10, 3)], 0));
}

#[staged(infer)]
fn fill(pattern: &[u8], log: &mut Vec<usize>, out: Next<&mut Vec<u8>>) {
    log.push(pattern.len());
    for byte in pattern {
        match byte {
            0 => log.push(0),
            _ => out.push(*byte),
        }
    }
}

#[test]
fn each_stage_changes_its_own_mutable_parameters() {
    let (mut log, mut out) = (Vec::new(), Vec::new());
    let boundary = fill::stage1(&[1, 0, 2], &mut log);
    boundary.stage2(&mut out);
    boundary.stage2(&mut out);
    assert_eq!((log, out), (vec![3, 0], vec![1, 2, 1, 2]));
}

struct Filter {
    gain: f64,
    taps: Vec<f64>,
    name: String,
}

#[staged(infer, unsplit)]
impl Filter {
    fn apply(&self, samples: Next<&[f64]>) -> Next<f64> {
        let mut sum = 0.0;
        for (i, tap) in self.taps.iter().enumerate() {
            sum += tap * samples[i];
        }
        self.amplify(sum)
    }

    fn amplify(&self, x: Next<f64>) -> Next<f64> {
        x * self.gain
    }

    fn label(&self, samples: Next<&[f64]>) -> Next<String> {
        format!("{}: {}", self.name, self.apply(samples))
    }
}

#[test]
fn methods_need_no_types_for_fields_that_are_out_of_sight() {
    let filter = Filter { gain: 2.0, taps: vec![1.0, 0.5], name: "low".to_owned() };
    assert_eq!(filter.label_stage1().stage2(&[4.0, 2.0]), filter.label(&[4.0, 2.0]));
}

#[staged(infer, unsplit)]
fn largest<T: Ord + Clone, F: Fn(&T) -> bool>(list: &[T], keep: F, x: Next<T>) -> Next<T> {
    let mut best = x;
    for item in list {
        if *item > best && keep(item) {
            best = item.clone();
        }
    }
    best
}

#[staged(infer, unsplit)]
fn through<F: Fn(i32) -> i32>(f: F, k: i32, x: Next<i32>) -> Next<i32> {
    f(x) + f(k) + f(x + 1)
}

#[test]
fn generic_values_and_closures_are_held() {
    assert_agrees!(largest, [(&["b", "zz", "d"], |word: &&str| word.len() == 1)], [("a"), ("e")]);
    assert_agrees!(through, [(|v| v * 2, 4)], [(1)]);
}

#[staged]
fn scale(by: i32, x: Next<i32>) -> Next<i32> {
    next!(hold!(work(by): i32) * prev!(x))
}

#[staged(infer)]
fn steered(k: i32, term: impl Fn(i32, Next<i32>) -> Next<i32>, x: Next<i32>) -> Next<i32> {
    let put_off = next!(work(k + 1));
    let declared: Next<i32> = work(k + 2);
    put_off + declared + hold!(work(3): i32) + prev!(scale(k, x + 1)) + term(k, x)
}

#[test]
fn markers_that_the_user_writes_are_obeyed() {
    let (boundary, early) = counted(|| steered::stage1(2, scale::stage1));
    assert_eq!((early, counted(|| boundary.stage2(scale::stage2, 10))), (4, (3 + 4 + 3 + 22 + 20, 1)));
}

#[staged(infer)]
fn repeated_sum(chars: &mut std::str::Chars<'_>, x: Next<f64>) -> Option<Next<f64>> {
    let double = |v: Next<f64>| v * 2.0;
    let mut sum = double(x);
    loop {
        sum = if chars.next()? == '+' { sum + x } else { break Some(sum) };
    }
}

#[test]
fn an_early_jump_may_bring_a_late_value() {
    let mut chars = "++;rest".chars();
    assert_eq!((repeated_sum::stage1(&mut chars).unwrap().stage2(1.5), chars.as_str()), (6.0, "rest"));
    assert!(repeated_sum::stage1(&mut "+".chars()).is_none());
}

#[staged(infer)]
mod mixed {
    use staged::Next;

    struct Frame {
        slots: Vec<Next<i32>>,
    }

    fn top(frame: &Frame, extra: Option<Next<i32>>) -> Next<i32> {
        frame.slots[frame.slots.len() - 1] + extra.unwrap_or(0)
    }

    pub fn run(k: i32, x: Next<i32>) -> Next<i32> {
        top(&Frame { slots: vec![k, x] }, Some(k))
    }
}

#[test]
fn mixed_data_in_a_block_goes_to_stage_two_whole() {
    assert_eq!(mixed::run::stage1(1).stage2(10), 11);
}

macro_rules! ensure {
    ($condition:expr) => {
        if !$condition {
            return Err(stringify!($condition));
        }
    };
}

use ensure as require;

#[staged(infer)]
fn within_bounds(n: u32, x: Next<u32>) -> Result<Next<u32>, &'static str> {
    ensure!(n > 0);
    hold!(require!(n < 9): ());
    Ok(x / n)
}

#[test]
fn a_macro_can_fail_stage_one() {
    assert_eq!(
        [0, 2, 9].map(|n| within_bounds::stage1(n).map(|boundary| boundary.stage2(8)).ok()),
        [None, Some(4), None]
    );
}

#[staged(infer)]
mod pairs {
    use staged::Next;

    pub fn early_pair(n: i64, x: Next<i64>) -> (i64, Next<i64>) {
        let pair = (n, n + 1);
        if n < 0 {
            return pair;
        }
        (n, sum(if x > 0 { (1, x) } else { (2, n) }))
    }

    fn sum(pair: (i64, Next<i64>)) -> Next<i64> {
        pair.0 + pair.1
    }
}

#[test]
fn a_tuple_that_is_at_one_stage_whole_can_stand_for_a_divided_one() {
    let [(first, negative), (_, positive)] = [-3, 10].map(pairs::early_pair::stage1);
    assert_eq!([first, negative.stage2(0), positive.stage2(5), positive.stage2(0)], [-3, -2, 6, 12]);
}
