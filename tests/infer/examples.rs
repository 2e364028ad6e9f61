//! Four of the examples, with and without markers. Both forms count each piece of work, of either stage's kind, and
//! the plain form's stage 2 must count no more than the marked form's.

use crate::{counted, work};
use staged::{staged, Next};
use std::cmp::Ordering;
use std::fmt::Debug;

enum Expr {
    Number(f64),
    Name(&'static str),
    Add(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
}

fn partition(numbers: &[i32], pivot: i32) -> (Vec<i32>, Vec<i32>) {
    numbers.iter().partition(|&&x| work(x < pivot))
}

fn find<'t>(text: &'t str, mark: &str) -> Option<(&'t str, &'t str)> {
    work(text.split_once(mark))
}

fn slot_of(name: &str, names: &[&str]) -> Result<usize, String> {
    names.iter().position(|known| work(*known == name)).ok_or_else(|| name.to_owned())
}

#[staged]
mod marked {
    use super::{find, partition, slot_of, work, Expr, Next, Ordering};

    pub fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
        match list.split_first() {
            None => next!(None),
            Some((&pivot, rest)) => {
                let (left, right) = partition(rest, pivot);
                let n = left.len();
                next!(match work(prev!(k).cmp(&hold!(n))) {
                    Ordering::Less => prev!(select(left, k)),
                    Ordering::Equal => Some(hold!(pivot)),
                    Ordering::Greater => prev!(select(right, next!(prev!(k) - hold!(n) - 1))),
                })
            }
        }
    }

    pub fn eval(expr: &Expr, names: &[&str], values: Next<&[f64]>) -> Result<Next<f64>, String> {
        Ok(match work(expr) {
            Expr::Number(number) => hold!(*number),
            Expr::Name(name) => next!(prev!(values)[hold!(slot_of(name, names)?)]),
            Expr::Add(a, b) => next!(work(prev!(eval(a, names, values)?) + prev!(eval(b, names, values)?))),
            Expr::Mul(a, b) => next!(work(prev!(eval(a, names, values)?) * prev!(eval(b, names, values)?))),
        })
    }

    pub fn dot(weights: &[f64], xs: Next<&[f64]>) -> Next<f64> {
        let mut sum: Next<f64> = next!(0.0);
        for (i, &weight) in weights.iter().enumerate() {
            if work(weight != 0.0) {
                next!(prev!(sum) += work(hold!(weight) * prev!(xs)[hold!(i)]));
            }
        }
        sum
    }

    pub fn render(text: &str, names: &[&str], values: Next<&[&str]>) -> Result<Next<String>, String> {
        let (mut rest, mut out) = (text, next!(String::new()));
        while let Some((before, field)) = find(rest, "{{") {
            let Some((name, after)) = find(field, "}}") else { return Err(field.to_owned()) };
            next!(prev!(out).push_str(hold!(before: &str)));
            next!(prev!(out).push_str(work(prev!(values)[hold!(slot_of(name, names)?)])));
            rest = after;
        }
        Ok(next!(prev!(out) + hold!(rest)))
    }
}

#[staged(infer)]
mod plain {
    use super::{find, partition, slot_of, work, Expr, Next, Ordering};

    pub fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
        match list.split_first() {
            None => None,
            Some((&pivot, rest)) => {
                let (left, right) = partition(rest, pivot);
                let n = left.len();
                match work(k.cmp(&n)) {
                    Ordering::Less => select(left, k),
                    Ordering::Equal => Some(pivot),
                    Ordering::Greater => select(right, k - n - 1),
                }
            }
        }
    }

    pub fn eval(expr: &Expr, names: &[&str], values: Next<&[f64]>) -> Result<Next<f64>, String> {
        Ok(match work(expr) {
            Expr::Number(number) => *number,
            Expr::Name(name) => values[slot_of(name, names)?],
            Expr::Add(a, b) => work(eval(a, names, values)? + eval(b, names, values)?),
            Expr::Mul(a, b) => work(eval(a, names, values)? * eval(b, names, values)?),
        })
    }

    pub fn dot(weights: &[f64], xs: Next<&[f64]>) -> Next<f64> {
        let mut sum = 0.0;
        for (i, &weight) in weights.iter().enumerate() {
            if work(weight != 0.0) {
                sum += work(weight * xs[i]);
            }
        }
        sum
    }

    pub fn render(text: &str, names: &[&str], values: Next<&[&str]>) -> Result<Next<String>, String> {
        let (mut rest, mut out) = (text, String::new());
        while let Some((before, field)) = find(rest, "{{") {
            let Some((name, after)) = find(field, "}}") else { return Err(field.to_owned()) };
            out.push_str(before);
            out.push_str(work(values[slot_of(name, names)?]));
            rest = after;
        }
        Ok(out + rest)
    }
}

fn assert_same_work<T: PartialEq + Debug>(marked: impl Fn() -> T, plain: impl Fn() -> T, expected: (T, usize)) {
    assert_eq!(counted(marked), expected);
    assert_eq!(counted(plain), expected);
}

#[test]
fn quickselect_only_compares_ranks() {
    let list = vec![5, 2, 8, 1, 3, 7, 9];
    let (marked, plain) = (marked::select::stage1(list.clone()), plain::select::stage1(list));
    assert_same_work(|| marked.stage2(2), || plain.stage2(2), (Some(3), 3));
}

#[test]
fn a_formula_only_does_arithmetic() {
    let sum = Expr::Add(Box::new(Expr::Name("y")), Box::new(Expr::Number(1.0)));
    let (expr, names) = (Expr::Mul(Box::new(sum), Box::new(Expr::Name("x"))), ["x", "y"]);
    let (marked, plain) = (marked::eval::stage1(&expr, &names).unwrap(), plain::eval::stage1(&expr, &names).unwrap());
    assert_same_work(|| marked.stage2(&[2.0, 4.0]), || plain.stage2(&[2.0, 4.0]), (10.0, 2));
}

#[test]
fn a_dot_product_only_multiplies_by_nonzero_weights() {
    let (weights, xs) = ([0.0, 2.0, 0.0, 0.0, 3.0], [1.0, 2.0, 3.0, 4.0, 5.0]);
    let (marked, plain) = (marked::dot::stage1(&weights), plain::dot::stage1(&weights));
    assert_same_work(|| marked.stage2(&xs), || plain.stage2(&xs), (19.0, 2));
}

#[test]
fn a_template_only_copies_text() {
    let (text, names) = ("{{b}} and {{a}}.", ["a", "b"]);
    let (marked, plain) = (marked::render::stage1(text, &names).unwrap(), plain::render::stage1(text, &names).unwrap());
    assert_same_work(|| marked.stage2(&["x", "y"]), || plain.stage2(&["x", "y"]), ("y and x.".to_owned(), 2));
}
