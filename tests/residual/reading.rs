//! What the text looks like.

use crate::world::Guard;
use staged::{staged, Next};

#[staged(residual)]
pub fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if exp == 0 {
        next!(1)
    } else if exp % 2 == 1 {
        next!(prev!(base) * prev!(power(base, exp - 1)))
    } else {
        power(next!(prev!(base) * prev!(base)), exp / 2)
    }
}

#[staged(residual)]
fn dot(weights: &[f64], row: Next<&[f64]>) -> Next<f64> {
    let mut sum = next!(0.0);
    for (i, &weight) in weights.iter().enumerate() {
        if weight != 0.0 {
            next!(prev!(sum) += hold!(weight) * prev!(row)[hold!(i)]);
        }
    }
    sum
}

#[staged(residual)]
fn is_listed(words: Vec<String>, codes: [u8; 2], word: Next<&str>) -> Next<bool> {
    next!(hold!(words).iter().any(|known| known == prev!(word)) || hold!(codes) == prev!(word).as_bytes())
}

/// Without the attribute that comes first.
fn function_in(source: &str) -> &str {
    &source[source.find("pub fn").unwrap()..]
}

#[test]
fn power_at_three_is_three_multiplications() {
    let expected = "\
pub fn cube(base: i64) -> i64 {
    base
        * {
            let base: i64 = base * base;
            base * 1_i64
        }
}
";
    assert_eq!(function_in(&power::stage1(3).residual("cube")), expected);
}

#[test]
fn repeated_squaring_is_a_flat_list_of_lets() {
    let squarings = "    let base: i64 = base * base;\n".repeat(30);
    let expected = format!("pub fn huge(base: i64) -> i64 {{\n{squarings}    base * 1_i64\n}}\n");
    assert_eq!(function_in(&power::stage1(1 << 30).residual("huge")), expected);
}

#[test]
fn a_loop_is_unrolled_around_literals() {
    let expected = "\
pub fn sparse(row: &[f64]) -> f64 {
    let mut sum = 0.0;
    sum += 3.0_f64 * row[1_usize];
    sum += -0.5_f64 * row[3_usize];
    sum
}
";
    assert_eq!(function_in(&dot::stage1(&[0.0, 3.0, 0.0, -0.5]).residual("sparse")), expected);
}

#[test]
fn other_held_values_are_statics() {
    let source = is_listed::stage1(vec!["if".to_owned()], *b"fn").residual("is_keyword");
    assert!(source.contains("static HELD_1: ::std::sync::LazyLock<Vec<String>>"), "{source}");
    assert!(source.contains("static HELD_2: [u8; 2] = [102_u8, 110_u8];"), "{source}");
}

#[staged(residual)]
fn accumulate(steps: &[(bool, u8)]) -> Next<u8> {
    let mut sum = next!(1);
    for &(adds, by) in steps {
        if adds {
            next!(prev!(sum) += hold!(by));
        } else {
            next!(prev!(sum) *= hold!(by));
        }
    }
    sum
}

#[test]
fn dead_code_that_may_settle_a_type_is_kept_once() {
    let source = accumulate::stage1(&[(true, 2), (false, 3), (true, 4), (false, 5)]).residual("steps");
    assert_eq!(source.matches("match").count(), 1, "{source}");
}

#[staged(residual)]
fn rebinding(term: &[u8], scale: Next<&Guard>) -> Next<i64> {
    match term {
        [] => next!(prev!(scale).0),
        [b'+', rest @ ..] => next!(1 + prev!(rebinding(rest, scale))),
        [_, rest @ ..] => next!({
            let scale = Guard(prev!(scale).0 * 2);
            prev!(rebinding(rest, next!(&scale)))
        }),
    }
}

#[test]
fn a_local_that_hides_a_parameter_keeps_no_dead_code() {
    let source = rebinding::stage1(b"+*").residual("rebinding");
    assert!(!source.contains("match"), "{source}");
}

#[staged(residual)]
mod operators {
    use staged::Next;

    enum Operand {
        Late(Next<i64>),
        Missing,
    }

    pub fn apply(operators: &str, x: Next<i64>) -> Option<Next<i64>> {
        use Operand::*;
        let mut left = x;
        for operator in operators.chars() {
            let operand = if operator == '?' { Missing } else { Late(x) };
            let Late(right) = operand else { return None };
            left = if operator == '+' { next!(prev!(left) + prev!(right)) } else { next!(2 * prev!(right)) };
        }
        Some(left)
    }
}

#[test]
fn an_arm_whose_type_is_known_stands_alone_and_needs_no_import() {
    let source = operators::apply::stage1("++").unwrap().residual("apply");
    assert!(!source.contains("2 *") && !source.contains("use "), "{source}");
}
