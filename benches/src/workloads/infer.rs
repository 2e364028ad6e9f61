//! Four of the examples as plain Rust under `infer`, against the same with markers.

use super::{formula, quickselect, sparse, template};
use crate::examples::expr::Expr;
use crate::examples::{dot::dot, eval::eval, render::render, select::select};
use crate::fixed::{FORMULA, NAMES};
use crate::{Row, Table};
use std::hint::black_box;

#[staged::staged(infer)]
mod plain {
    use crate::examples::render::{slot_of as slot_of_field, TemplateError};
    use crate::examples::{eval::slot_of, expr::Expr, select::partition};
    use staged::Next;
    use std::cmp::Ordering;

    pub fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
        match list.split_first() {
            None => None,
            Some((&pivot, rest)) => {
                let (left, right) = partition(rest, pivot);
                let n = left.len();
                match k.cmp(&n) {
                    Ordering::Less => select(left, k),
                    Ordering::Equal => Some(pivot),
                    Ordering::Greater => select(right, k - n - 1),
                }
            }
        }
    }

    pub fn eval(expr: &Expr, names: &[&str], values: Next<&[f64]>) -> Result<Next<f64>, String> {
        Ok(match expr {
            Expr::Number(number) => *number,
            Expr::Name(name) => values[slot_of(name, names)?],
            Expr::Neg(a) => -eval(a, names, values)?,
            Expr::Add(a, b) => eval(a, names, values)? + eval(b, names, values)?,
            Expr::Sub(a, b) => eval(a, names, values)? - eval(b, names, values)?,
            Expr::Mul(a, b) => eval(a, names, values)? * eval(b, names, values)?,
            Expr::Div(a, b) => eval(a, names, values)? / eval(b, names, values)?,
        })
    }

    pub fn dot(weights: &[f64], xs: Next<&[f64]>) -> Next<f64> {
        let mut sum = 0.0;
        for (i, &weight) in weights.iter().enumerate() {
            if weight != 0.0 {
                sum += weight * xs[i];
            }
        }
        sum
    }

    pub fn render(
        template: &str,
        names: &[&str],
        values: Next<&[&str]>,
        out: Next<&mut String>,
    ) -> Result<Next<()>, TemplateError> {
        let mut rest = template;
        while let Some((text, field)) = rest.split_once("{{") {
            let Some((name, after)) = field.split_once("}}") else {
                let offset = template.len() - rest.len() + text.len();
                return Err(TemplateError::Unclosed { offset });
            };
            let slot = slot_of_field(name.trim(), names)?;
            out.push_str(text);
            out.push_str(values[slot]);
            rest = after;
        }
        out.push_str(rest);
        Ok(())
    }
}

fn row(case: &str) -> Row {
    Row::new(case, "marked").goal(1.1)
}

pub fn rows(table: &mut Table) {
    let (list, ranks) = quickselect::input(100_000);
    let (build_ours, build_theirs) = (|| plain::select::stage1(list.clone()), || select::stage1(list.clone()));
    let (ours, theirs) = (build_ours(), build_theirs());
    table.time(
        row("quickselect, 10⁵").per(quickselect::QUERIES),
        || quickselect::sum_of_answers(&ranks, |k| ours.stage2(k)),
        || quickselect::sum_of_answers(&ranks, |k| theirs.stage2(k)),
    );
    table.bytes(row("quickselect, bytes"), build_ours, build_theirs);

    let (expr, points): (Expr, _) = (FORMULA.parse().unwrap(), formula::points());
    let build_ours = || plain::eval::stage1(&expr, &NAMES).unwrap();
    let build_theirs = || eval::stage1(&expr, &NAMES).unwrap();
    let (ours, theirs) = (build_ours(), build_theirs());
    table.time(
        row("formula, 60 nodes").per(formula::POINTS),
        || formula::total(&points, |values| ours.stage2(values)),
        || formula::total(&points, |values| theirs.stage2(values)),
    );
    table.bytes(row("formula, bytes"), build_ours, build_theirs);

    let (weights, xs) = sparse::input(100_000);
    let (build_ours, build_theirs) = (|| plain::dot::stage1(&weights), || dot::stage1(&weights));
    let (ours, theirs) = (build_ours(), build_theirs());
    table.time(row("sparse, 2% of 10⁵"), || ours.stage2(black_box(&xs)), || theirs.stage2(black_box(&xs)));
    table.bytes(row("sparse, bytes"), build_ours, build_theirs);

    let build_ours = || plain::render::stage1(template::TEMPLATE, &template::NAMES).unwrap();
    let build_theirs = || render::stage1(template::TEMPLATE, &template::NAMES).unwrap();
    let (ours, theirs) = (build_ours(), build_theirs());
    table.time(
        row("template, 8 fields").per(template::COPIES),
        template::renderer(|values, out| ours.stage2(values, out)),
        template::renderer(|values, out| theirs.stage2(values, out)),
    );
    table.bytes(row("template, bytes"), build_ours, build_theirs);
}
