//! A function for each construct, free of warnings when its markers are erased.
//! Both editions compile this file, so any warning in it comes from generated code.

use staged::{staged, Next};
use std::num::ParseIntError;

/// Recursion.
#[staged(unsplit)]
#[must_use]
pub fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if exp == 0 {
        next!(1)
    } else {
        next!(prev!(base) * prev!(power(base, exp - 1)))
    }
}

/// A loop with jumps.
#[staged]
#[must_use]
pub fn dot(weights: &[i32], x: Next<&[i32]>) -> Next<i32> {
    let mut sum = next!(0);
    for (i, &weight) in weights.iter().enumerate() {
        if weight == 0 {
            continue;
        }
        if weight < 0 {
            break;
        }
        next!(prev!(sum) += hold!(weight) * prev!(x)[hold!(i)]);
    }
    sum
}

/// A stage 1 that can fail.
///
/// # Errors
///
/// If the text is no number.
#[staged]
pub fn add_parsed(text: &str, x: Next<i32>) -> Result<Next<i32>, ParseIntError> {
    if text.is_empty() {
        return Ok(x);
    }
    Ok(next!(prev!(x) + hold!(text.parse()?: i32)))
}

/// Generics and a held borrow.
#[staged]
pub fn contains<T: PartialEq>(items: &[T], x: Next<&T>) -> Next<bool> {
    next!(hold!(items).contains(prev!(x)))
}

/// A result that borrows from the boundary.
#[staged]
#[must_use]
pub fn name<'boundary>(names: Vec<String>, i: Next<usize>) -> Next<&'boundary str> {
    next!(&hold!(names)[prev!(i)])
}

/// A `const fn` that holds nothing.
#[staged]
#[must_use]
pub const fn double(x: Next<u8>) -> Next<u8> {
    next!(prev!(x) * 2)
}

/// No result, and arms of very different sizes.
#[staged]
pub fn fill(block: Option<[u8; 256]>, out: Next<&mut Vec<u8>>) {
    let Some(block) = block else {
        return;
    };
    next!(prev!(out).extend(&hold!(block)));
}

/// A ground result beside a late one.
#[staged]
#[must_use]
pub fn measure(word: &str, x: Next<usize>) -> (usize, Next<usize>) {
    (word.len(), next!(prev!(x) * hold!(word.len())))
}

/// A cycle.
#[staged(memo)]
#[must_use]
pub fn remainder(modulus: u8, state: u8, text: Next<&[u8]>) -> Next<u8> {
    next!(match prev!(text) {
        [] => hold!(state),
        [_, rest @ ..] => prev!(remainder(modulus, (state + 1) % modulus, next!(rest))),
    })
}

/// A function parameter.
#[staged]
pub fn twice(f: impl Fn(Next<u8>) -> Next<u8>, x: Next<u8>) -> Next<u8> {
    f(f(x))
}

#[staged]
fn only_specialized(n: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) + hold!(n))
}

#[staged(unsplit)]
fn never_specialized(n: u8, x: Next<u8>) -> Next<u8> {
    next!(prev!(x) - hold!(n))
}

/// Uses some entry points of private functions, and leaves the others unused.
#[must_use]
pub fn there_and_back(x: u8) -> u8 {
    never_specialized::stage1(1).stage2(only_specialized::specialize(1)(x))
}

/// A sum of inputs.
#[derive(Debug)]
pub enum Expr {
    /// The input.
    Input,
    /// The sum of the terms.
    Sum(Vec<Expr>),
}

#[staged]
impl Expr {
    /// A method.
    #[must_use]
    pub fn eval(&self, x: Next<i32>) -> Next<i32> {
        match self {
            Self::Input => x,
            Self::Sum(terms) => terms.iter().fold(next!(0), |sum, term| next!(prev!(sum) + prev!(Self::eval(term, x)))),
        }
    }
}

/// Mixed data.
#[staged]
pub mod stack {
    use staged::Next;

    #[derive(Clone, Copy)]
    enum Value {
        Known(i32),
        Late(Next<i32>),
    }

    fn force(value: Value) -> Next<i32> {
        match value {
            Value::Known(n) => hold!(n),
            Value::Late(x) => x,
        }
    }

    /// The last operand, where zero stands for the input.
    #[must_use]
    pub fn last(operands: &[i32], x: Next<i32>) -> Option<Next<i32>> {
        let mut stack: Vec<Value> = Vec::new();
        for &n in operands {
            stack.push(if n == 0 { Value::Late(x) } else { Value::Known(n) });
        }
        Some(force(stack.pop()?))
    }
}

/// Every option that adds code.
#[staged(infer, unsplit, serde, explain, residual, tail, memo(limit = 2, generalize))]
#[must_use]
pub fn count_down(steps: u8, x: Next<u32>) -> Next<u32> {
    if steps == 0 {
        x
    } else {
        count_down(steps - 1, x * 10 + u32::from(steps))
    }
}

#[test]
fn the_options_combine() {
    let boundary = count_down::stage1(3);
    assert_eq!([boundary.stage2(9), count_down(3, 9)], [9321; 2]);
    assert!(boundary.dot().starts_with("digraph"));
    assert!(boundary.residual("three").contains("pub fn three(x: u32) -> u32"));
}

#[test]
fn every_construct_gives_the_plain_result() {
    assert_eq!(power::stage1(3).stage2(2), power(2, 3));
    assert_eq!(dot::stage1(&[2, 0, 3, -1, 9]).stage2(&[1, 1, 10]), 32);
    assert_eq!(add_parsed::stage1("4").unwrap().stage2(1), 5);
    assert!(contains::stage1(&[1, 2]).stage2(&2));
    assert_eq!(name::stage1(vec!["a".into()]).stage2(0), "a");
    assert_eq!(measure::stage1("ab").1.stage2(3), 6);
    assert_eq!(remainder::stage1(3, 0).stage2(b"abcd"), 1);
    assert_eq!(twice::stage1(double::stage1).stage2(double::stage2, 1), 4);
    assert_eq!(there_and_back(7), 7);
    assert_eq!(Expr::Sum(vec![Expr::Input, Expr::Input]).eval_stage1().stage2(2), 4);
    assert_eq!(stack::last::stage1(&[3, 0]).unwrap().stage2(7), 7);
    let mut out = Vec::new();
    fill::stage1(Some([1; 256])).stage2(&mut out);
    assert_eq!(out, [1; 256]);
}

/// A function that never names `Next`, and discards held values.
pub mod quiet {
    use staged::{staged, Next};

    /// Does nothing that can be seen.
    #[staged]
    pub fn discard(n: u8) {
        next!(hold!(n));
        next!({
            core::hint::black_box(());
            hold!(n)
        });
    }
}

/// Stage 1 gets an `else` of the macro's making, after a line of the user's that has one.
#[staged]
#[must_use]
pub fn clamped(low: Option<i32>, high: Option<i32>, x: Next<i32>) -> Next<i32> {
    if let Some(low) = low {
        let floor = low + 1;
        return next!(if prev!(x) > hold!(floor) { prev!(x) } else { 0 });
    }
    if let Some(high) = high {
        let ceiling = high - 1;
        return next!(if prev!(x) < hold!(ceiling) { prev!(x) } else { 0 });
    }
    x
}
