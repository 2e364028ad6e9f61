//! The rewrites that let stage 1 decide more keep the order of effects and drops, and what each pattern means.

use staged::staged;
use std::cell::RefCell;

type Log = RefCell<Vec<u32>>;

struct Noisy<'l>(&'l Log, u32);

impl Drop for Noisy<'_> {
    fn drop(&mut self) {
        self.0.borrow_mut().push(self.1);
    }
}

impl Noisy<'_> {
    fn number(&self) -> u32 {
        self.1
    }
}

fn noted(log: &Log, number: u32) -> u32 {
    log.borrow_mut().push(number);
    number
}

#[staged(late(log))]
fn dropping(n: Option<u32>, log: &Log) -> Option<u32> {
    let mut sum = match (n, Noisy(log, 1).number(), Noisy(log, 2)) {
        (Some(0), ..) => 0,
        _ => noted(log, 3),
    };
    let captured = Noisy(log, 4);
    sum += n.map(move |given| given + captured.number()).unwrap_or(0);
    sum += n.map_or(Noisy(log, 5).number(), |given| noted(log, given)) + noted(log, 6);
    Some(sum + Noisy(log, 7).number() + n? + noted(log, 8))
}

#[test]
fn temporaries_and_captures_are_dropped_when_they_were() {
    for n in [None, Some(0), Some(9)] {
        let (split, plain) = (Log::default(), Log::default());
        assert_eq!((dropping::stage1(n).stage2(&split), split.take()), (dropping(n, &plain), plain.take()));
    }
}

#[allow(non_upper_case_globals)]
const lucky: u32 = 7;

#[staged(late(x))]
#[allow(non_upper_case_globals)]
fn matched(pair: (u32, u32), x: u32) -> u32 {
    let side = match pair {
        (own, _) | (_, own) if own == x => own,
        _ => 0,
    };
    match x {
        lucky if pair.0 > 0 => 100,
        _ => side,
    }
}

#[test]
fn a_guard_is_tried_with_each_alternative_and_a_constant_is_no_binding() {
    assert_agrees!(matched, [((1, 2))], [(1), (2), (3), (7)]);
}

#[staged(late(x))]
fn skipping(count: u32, x: u32) -> usize {
    let mut length = 0;
    for i in 0..count {
        match (i, x.checked_sub(1).map(|less| less.to_string()), (x > 2).then(|| i.to_string())) {
            (1, Some(_), None) => continue,
            (2, Some(one), Some(other)) => length += one.len() + other.len(),
            (3, None, _) => break,
            (9, ..) => {
                unreachable!()
            }
            _ => length += 10,
        }
    }
    length
}

#[test]
fn the_arms_of_a_divided_match_may_jump_and_move() {
    assert_agrees!(skipping, [(5)], [(0), (1), (3)]);
}

#[staged(late(x))]
fn appended(count: usize, x: usize) -> usize {
    if x == 0 {
        return 0;
    }
    let (mut cells, mut at) = (vec![String::new(); count], 0..count);
    cells[at.next().unwrap()] += &at.next().unwrap().to_string();
    cells[0].len() + x
}

#[test]
fn adding_to_a_string_evaluates_the_place_first() {
    assert_agrees!(appended, [(2)], [(1)]);
}

#[staged(late(row))]
fn selects(query: &str, row: &[usize]) -> bool {
    query.split('|').any(|clause| clause.split('&').all(|term| row.contains(&crate::work(term.len()))))
}

#[test]
fn a_traversal_inside_another_is_laid_out_too() {
    let boundary = selects::stage1("a&bb|ccc");
    assert_eq!(crate::counted(|| [boundary.stage2(&[1]), boundary.stage2(&[2, 1])]), ([false, true], 0));
}

type Formatter = dyn Fn(u8) -> u8;

struct Hooks<'h> {
    format: &'h Formatter,
    cut: for<'a> fn(&'a str, usize) -> &'a str,
}

fn formatted(format: &Formatter, x: u8) -> u8 {
    format(x)
}

#[staged(late(text))]
fn hooked<'a>(hooks: &Hooks<'_>, names: &[&str], text: &'a str) -> &'a str {
    let names: Vec<_> = names.iter().map(|name| name.to_owned()).collect();
    let cut = hooks.cut;
    cut(text, usize::from(formatted(hooks.format, 1)) + names[text.len() % 2].len())
}

struct Mask;

#[staged]
impl Mask {
    #[staged(late(x))]
    const fn first(bytes: &[u8], x: u8) -> u8 {
        bytes[0] ^ x
    }

    #[staged(late(x))]
    const fn unless_zero(bytes: &[u8], x: u8) -> u8 {
        if x == 0 {
            return 0;
        }
        Self::first(bytes, x)
    }
}

#[test]
fn callbacks_in_fields_and_const_functions_split() {
    let hooks = Hooks { format: &|x| x, cut: |text, at| &text[at..] };
    assert_agrees!(hooked, [(&hooks, &["a", "bb"])], [("wxyz")]);
    assert_eq!(Mask::unless_zero_stage1(&[]).stage2(0), const { Mask::unless_zero(&[], 0) });
}

macro_rules! stop_if {
    ($test:expr) => {
        if $test {
            break;
        }
    };
}

#[staged(late(x))]
fn leaving(allowed: &[u32], lenient: bool, x: u32) -> u32 {
    let mut count = allowed.len() as u32;
    loop {
        count += 1;
        stop_if!(count > x);
    }
    let kept = (0..x).filter(|item| {
        if allowed.contains(item) {
            return true;
        }
        lenient
    });
    count
        + kept.sum::<u32>()
        + (0..x)
            .filter(|item| {
                if *item == 1 {
                    return true;
                }
                lenient
            })
            .map(|item| item * 100)
            .sum::<u32>()
}

#[test]
fn a_hidden_break_and_a_closures_return_are_ways_on() {
    assert_agrees!(leaving, [(&[2], false)], [(0), (4)]);
}
