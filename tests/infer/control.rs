//! Branches, loops and jumps.

use crate::{counted, work};
use staged::{staged, Next};

#[staged(infer, unsplit)]
fn position(words: &[u8], x: Next<u8>) -> Next<usize> {
    let mut seen = 0;
    for &word in words {
        if word == x {
            break;
        }
        seen += 1;
    }
    seen
}

#[staged(infer, unsplit)]
fn skip_multiples(n: u32, x: Next<u32>) -> Next<(u32, u32)> {
    let (mut kept, mut i) = (0, 0);
    while i < n {
        i += 1;
        if i % x == 0 {
            continue;
        }
        kept += i;
    }
    (kept, i)
}

#[test]
fn a_variable_changed_after_a_late_jump_is_late() {
    assert_agrees!(position, [(b"abc"), (b"")], [(b'a'), (b'c'), (b'z')]);
    assert_agrees!(skip_multiples, [(0), (7)], [(1), (3)]);
}

#[staged(infer, unsplit)]
fn starts_with(pattern: &[u8], text: Next<&[u8]>) -> Next<bool> {
    let mut i = 0;
    while i < pattern.len() {
        let wanted: u8 = work(pattern[i]);
        if text.get(i) != Some(&wanted) {
            return false;
        }
        i += 1;
    }
    true
}

#[test]
fn a_late_return_leaves_a_counting_loop_at_stage_one() {
    assert_agrees!(starts_with, [(b"ab"), (b"")], [(b"abc"), (b"a"), (b"xb")]);
    let boundary = starts_with::stage1(b"ab");
    assert_eq!(counted(|| boundary.stage2(b"abc")), (true, 0));
}

#[staged(infer, unsplit)]
fn first_multiple(step: u64, above: Next<u64>) -> Next<u64> {
    for i in 0.. {
        if i * step > above {
            return i * step;
        }
    }
    unreachable!()
}

#[staged(infer, unsplit)]
fn doublings(start: u64, above: Next<u64>) -> Next<u64> {
    let mut value = start;
    loop {
        if value > above {
            break value;
        }
        value *= 2;
    }
}

#[test]
fn a_loop_that_only_stage_two_ends_is_late() {
    assert_agrees!(first_multiple, [(7)], [(0), (50)]);
    assert_agrees!(doublings, [(3)], [(0), (50)]);
}

#[staged(infer, unsplit)]
fn guarded_by_a_return(list: &[i32], x: Next<i32>) -> Next<i32> {
    if x > 0 {
        if list.is_empty() {
            return -1;
        }
        return x + list[0];
    }
    0
}

#[staged(infer, unsplit)]
fn guarded_by_a_break(k: i32, mut x: Next<i32>) -> Next<i32> {
    while x > 10 {
        if k == 0 {
            break;
        }
        x -= 100 / k;
    }
    x
}

#[staged(infer, unsplit)]
fn guarded_by_or(list: &[i32], x: Next<i32>) -> Next<i32> {
    if x == 0 || list.is_empty() {
        return 0;
    }
    x * list[0]
}

#[staged(infer, unsplit)]
fn guarded_by_and(k: i32, x: Next<i32>) -> Next<i32> {
    if k != 0 && x > 0 {
        x + 100 / k
    } else {
        -x
    }
}

#[staged(infer, unsplit)]
fn guarded_by_let_else(divisor: Option<i32>, x: Next<i32>) -> Next<i32> {
    if x < 0 {
        let Some(k) = divisor else { return 7 };
        let half = match k {
            0 => return 8,
            _ => 100 / k,
        };
        return x * half;
    }
    x
}

#[staged(infer, unsplit)]
fn guarded_by_a_late_test(list: &[i32], i: Next<usize>) -> Next<i32> {
    if i < list.len() {
        list[i] - list[0]
    } else {
        0
    }
}

#[test]
fn stage_one_does_not_speculate_past_a_guard() {
    assert_agrees!(guarded_by_a_return, [(&[]), (&[4])], [(0), (2)]);
    assert_agrees!(guarded_by_a_break, [(0), (20)], [(5), (30)]);
    assert_agrees!(guarded_by_or, [(&[]), (&[4])], [(0), (2)]);
    assert_agrees!(guarded_by_and, [(0), (5)], [(-1), (2)]);
    assert_agrees!(guarded_by_let_else, [(None), (Some(0)), (Some(5))], [(-1), (2)]);
    assert_agrees!(guarded_by_a_late_test, [(&[]), (&[4, 6])], [(0), (1), (2)]);
}

#[staged(infer, unsplit)]
fn grid(rows: &[Vec<i32>], x: Next<i32>) -> Next<i32> {
    let mut total = 0;
    'rows: for row in rows {
        if row.is_empty() {
            break;
        }
        for &cell in row {
            if cell == x {
                continue 'rows;
            } else if cell < 0 {
                break 'rows;
            }
            total += cell;
        }
        total *= 2;
    }
    total
}

#[test]
fn labelled_jumps_cross_loops_of_either_stage() {
    let rows = [vec![1, 2], vec![3, -1, 4], vec![5], vec![], vec![6]];
    assert_agrees!(grid, [(&rows)], [(1), (3), (-1), (9)]);
}

#[staged(infer, unsplit)]
fn classify(mode: u8, x: Next<i32>) -> Next<&'static str> {
    if mode == 0 {
        "off"
    } else if x < 0 {
        "negative"
    } else if work(mode == 1) {
        "small"
    } else {
        match (mode, x) {
            (2, 0) => "zero",
            (m, n) if i32::from(m) == n => "same",
            _ => "other",
        }
    }
}

#[test]
fn each_condition_of_a_chain_has_its_own_stage() {
    assert_agrees!(classify, [(0), (1), (2), (3)], [(-1), (0), (3)]);
    let boundary = classify::stage1(1);
    assert_eq!(counted(|| boundary.stage2(1)), ("small", 0));
}

#[staged(infer, unsplit)]
fn scaled(scale: &str, text: Next<&str>) -> Next<Result<i32, std::num::ParseIntError>> {
    let scale: i32 = work(scale).parse()?;
    Ok(scale * text.parse::<i32>()?)
}

#[staged(infer, unsplit)]
fn first_plus(list: &[i32], x: Next<Option<i32>>) -> Next<Option<i32>> {
    let first = list.first()?;
    Some(first + list[0] + x?)
}

#[test]
fn a_question_mark_is_decided_at_the_stage_of_its_operand() {
    assert_agrees!(scaled, [("3"), ("x")], [("4"), ("")]);
    assert_agrees!(first_plus, [(&[]), (&[2])], [(None), (Some(1))]);
    let boundary = scaled::stage1("3");
    assert_eq!(counted(|| boundary.stage2("4")), (Ok(12), 0));
}

#[staged(infer, unsplit)]
#[allow(unreachable_code)]
fn unused_values(n: i64, x: Next<i64>) -> Next<i64> {
    if x > 0 {
        x < n
    } else {
        n < 1
    };
    return x;
    (if n < 3 { n } else { x }) % 4
}

#[test]
fn unused_values_and_dead_code_draw_no_complaint() {
    assert_agrees!(unused_values, [(1)], [(0), (2)]);
}

#[staged(infer, unsplit)]
fn tally(mode: u8, x: Next<u64>) -> Next<u64> {
    let (mut total, tick) = (0, std::time::Duration::from_secs(mode.into()));
    if x > 0 {
        match mode {
            0 => {}
            _ => total += (tick * x as u32).as_secs(),
        }
    }
    total
}

#[test]
fn an_early_arm_under_late_control_may_have_nothing_to_do() {
    assert_agrees!(tally, [(0), (2)], [(0), (3)]);
}

#[staged(infer, unsplit)]
fn labelled_values(n: i64, x: Next<i64>) -> Next<i64> {
    let mut total = 0;
    'unused: {
        if n % 2 == 0 {
            break 'unused x;
        }
        total += 1;
        if x > 0 {
            break 'unused n;
        }
        total += 2;
        work(n)
    };
    let used = 'used: {
        if x > n {
            break 'used 10;
        }
        break 'used 20;
    };
    total + used
}

#[test]
fn a_labelled_block_gets_its_value_from_either_stage() {
    assert_agrees!(labelled_values, [(1), (2)], [(0), (5)]);
}
