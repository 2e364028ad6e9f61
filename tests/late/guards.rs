//! A test on early data keeps stage 1 from making the call that it protects, in whatever form.

use crate::{counted, work};
use staged::staged;
use std::collections::HashMap;

fn share(people: u32) -> u32 {
    work(100 / people)
}

#[derive(Debug, PartialEq)]
struct Nobody(Box<u32>);

fn vetted(people: u32) -> Result<u32, Nobody> {
    people.checked_sub(1).ok_or(Nobody(Box::new(people)))
}

macro_rules! refuse {
    ($code:expr) => {
        return Err(Nobody(Box::new($code)))
    };
}

macro_rules! require {
    ($test:expr) => {
        if !$test {
            refuse!(7);
        }
    };
}

/// Each body must agree with the plain function, and must keep every call of `share` at stage 1.
macro_rules! assert_guarded {
    ($($function:ident),+) => {$(
        assert_agrees!($function, [(0), (4)], [(0), (1), (9)]);
        let boundary = $function::stage1(4);
        assert_eq!([0, 1, 9].map(|x| counted(|| boundary.stage2(x)).1), [0; 3], stringify!($function));
    )+};
}

#[staged(late(x))]
fn questioned(n: u32, x: u32) -> Result<u32, Nobody> {
    vetted(n)?;
    Ok(share(n) + x)
}

#[staged(late(x))]
fn questioned_operand(n: u32, x: u32) -> Result<u32, Nobody> {
    let mut all = vec![x];
    all.push(x.pow(2) + vetted(n)? + share(n));
    Ok(all.iter().sum::<u32>() + share(n))
}

#[staged(late(x))]
fn required(n: u32, x: u32) -> Result<u32, Nobody> {
    require!(n > 0);
    Ok(share(n) + x)
}

#[staged(late(x))]
fn refused(n: u32, x: u32) -> Result<u32, Nobody> {
    if n == 0 {
        refuse!(x);
    }
    Ok(share(n) + x)
}

#[staged(late(x))]
fn asserted(n: u32, x: u32) -> u32 {
    if x > 100 {
        assert_ne!(n, 0);
        return share(n);
    }
    x
}

#[test]
fn a_question_mark_or_a_macro_that_leaves_is_a_guard() {
    assert_guarded!(questioned, questioned_operand, required, refused, asserted);
}

#[staged(late(x))]
#[allow(clippy::obfuscated_if_else, reason = "that form is the subject")]
fn then(n: u32, x: u32) -> u32 {
    (n > 0).then(|| share(n) + x).unwrap_or_else(|| x + vetted(n).map_or(1, |_| share(n)))
}

#[staged(late(x))]
fn mapped(n: u32, x: u32) -> u32 {
    n.checked_sub(1).map(|less| share(n) + less * x).unwrap_or(x)
}

#[staged(late(x))]
fn filtered(n: u32, x: u32) -> u32 {
    n.checked_sub(1).filter(|less| *less > x).map_or(0, |_| share(n))
}

#[staged(late(x))]
fn sifted(n: u32, x: u32) -> u32 {
    (0..x).filter(|_| n > 0).map(|item| item * share(n)).sum()
}

#[test]
fn the_closure_methods_of_bool_and_option_are_guards() {
    assert_guarded!(then, mapped, filtered, sifted);
}

#[staged(late(x))]
fn paired(n: u32, x: u32) -> u32 {
    match (n, x) {
        (0, _) | (_, 9) => 0,
        (people, 1) => share(people),
        _ => share(n) + x,
    }
}

#[staged(late(x))]
fn paired_let(n: u32, x: u32) -> u32 {
    let (1.., 1..) = (n, x) else { return 5 };
    share(n)
}

#[staged(late(x))]
fn arm_guard(n: u32, x: u32) -> u32 {
    match x {
        0 if n > 0 => share(n),
        _ if n == 0 => 1,
        _ => share(n) + 1,
    }
}

#[test]
fn the_early_half_of_a_pattern_is_a_guard() {
    assert_guarded!(paired, paired_let, arm_guard);
}

#[staged(late(x))]
fn flagged(n: u32, x: u32) -> u32 {
    let wanted = x > 0 && n > 0;
    if !wanted {
        return 0;
    }
    share(n)
}

#[staged(late(x))]
fn reflagged(n: u32, x: u32) -> u32 {
    let mut wanted = x > 0;
    wanted &= n > 0;
    if wanted {
        share(n)
    } else {
        0
    }
}

#[test]
fn a_guard_is_followed_through_a_variable() {
    assert_guarded!(flagged, reflagged);
}

#[staged(late(x))]
fn looked_up(table: &HashMap<String, u32>, key: &str, x: u32) -> u32 {
    if x > 0 && table[key] > 1 {
        return 1;
    }
    0
}

#[test]
fn an_early_operand_that_may_panic_does_not_overtake_a_late_one() {
    assert_agrees!(looked_up, [(&HashMap::new(), "missing")], [(0)]);
}

#[staged(late(x))]
fn second_link(n: u32, x: u32) -> u32 {
    if x == 0 {
        return 1;
    } else if n == 0 {
        return 2;
    }
    share(n)
}

#[staged(late(x))]
fn leaving_arm(n: u32, x: u32) -> u32 {
    match (n, x) {
        (0, _) => return 0,
        (_, 9) => return 1,
        _ => {}
    }
    share(n)
}

#[staged(late(x))]
fn late_payload(n: u32, x: u32) -> Option<u32> {
    let given = (n > 0).then_some(x)?;
    Some(given + share(n))
}

#[test]
fn a_late_statement_that_cannot_end_guards_what_follows() {
    assert_guarded!(second_link, leaving_arm, late_payload);
}

#[staged(late(x))]
fn parsed(text: &str, x: u8) -> Result<u8, Box<dyn std::error::Error>> {
    let wide: u16 = text.parse()?;
    Ok(u8::try_from(wide)? + x)
}

#[test]
fn an_error_is_made_again_with_the_types_of_the_first_attempt() {
    for text in ["7", "700", "seven"] {
        assert_eq!(format!("{:?}", parsed::stage1(text).stage2(1)), format!("{:?}", parsed(text, 1)));
    }
}

#[staged(late(x))]
fn risky_test(n: u32, x: u32) -> u32 {
    let counts = [n];
    let first = &counts[..];
    if x == 9 && first[0] != 0 {
        return share(n);
    }
    if x == 0 || first[0] == 0 {
        return 1;
    }
    share(n)
}

#[staged(late(x))]
fn unused_result(n: u32, x: u32) -> usize {
    let mut all = Vec::new();
    (n > 0).then(|| all.push(share(n) + x));
    all.len()
}

#[test]
fn a_guard_may_have_a_hazard_of_its_own_or_an_unused_result() {
    assert_guarded!(risky_test, unused_result);
}
