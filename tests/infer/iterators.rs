//! Over a stage-1 iterator, its methods are loops.

use crate::{counted, work};
use staged::{staged, Next};

#[staged(infer, unsplit)]
fn combined(weights: &[i64], x: Next<i64>) -> Next<(i64, i64, bool, Vec<i64>)> {
    let sum: i64 = weights.iter().map(|w| work(w * w) * x).sum();
    let horner = weights.iter().fold(0, |acc: i64, w| acc * x + work(w + 1));
    let any = weights.iter().any(|w| work(w + 2) == x);
    let all = weights.iter().map(|w| work(w - 1) + x).collect::<Vec<i64>>();
    (sum, horner, any, all)
}

#[test]
fn iterator_methods_do_their_early_work_at_stage_one() {
    assert_agrees!(combined, [(&[]), (&[1, 2, 3])], [(0), (4)]);
    let boundary = combined::stage1(&[1, 2, 3]);
    assert_eq!(counted(|| boundary.stage2(4)).1, 0);
}

#[staged(infer, unsplit)]
fn dot(weights: &[i64], row: Next<&[i64]>) -> Next<i64> {
    weights.iter().enumerate().filter(|(_, weight)| work(**weight) != 0).map(|(i, weight)| weight * row[i]).sum()
}

#[staged(infer, unsplit)]
fn count_until(list: &[u32], x: Next<u32>) -> Next<(bool, u32)> {
    let mut seen = 0;
    (list.iter().inspect(|_| seen += 1).any(|item| *item == x), seen)
}

#[test]
fn adaptors_run_at_stage_one_unless_stage_two_decides_how_far_they_get() {
    assert_agrees!(dot, [(&[]), (&[0, 2, 0])], [(&[5, 6, 7])]);
    let boundary = dot::stage1(&[0, 2, 0]);
    assert_eq!(counted(|| boundary.stage2(&[5, 6, 7])), (12, 0));
    assert_agrees!(count_until, [(&[1, 2, 3])], [(2), (9)]);
}

#[staged(infer, unsplit)]
mod grammar {
    use crate::work;
    use staged::Next;

    pub enum Rule {
        Word(&'static str),
        Sequence(Vec<Rule>),
        Choice(Vec<Rule>),
    }

    pub fn rest<'t>(rule: &Rule, text: Next<&'t str>) -> Next<Option<&'t str>> {
        match rule {
            Rule::Word(word) => {
                let word: &str = work(*word);
                text.strip_prefix(word)
            }
            Rule::Sequence(rules) => rules.iter().try_fold(text, |text, rule| rest(rule, text)),
            Rule::Choice(rules) => rules.iter().find_map(|rule| rest(rule, text)),
        }
    }
}

#[test]
fn a_search_and_a_fold_that_may_stop_keep_their_calls_staged() {
    use grammar::Rule::{Choice, Sequence, Word};
    let rule = Sequence(vec![Word("a"), Choice(vec![Word("b"), Word("c")]), Choice(vec![Sequence(vec![])])]);
    assert_agrees!(grammar::rest, [(&rule), (&Choice(vec![]))], [("ab!"), ("ac"), ("ad"), ("b")]);
    let boundary = grammar::rest::stage1(&rule);
    assert_eq!(counted(|| boundary.stage2("ac!")), (Some("!"), 0));
}

#[staged(infer, unsplit)]
mod sums {
    use crate::work;
    use staged::Next;

    pub enum Expr {
        Column(usize),
        Sum(Vec<Expr>),
        Count(Vec<Expr>),
        Check(Vec<Expr>),
    }

    pub fn checked_late(expr: &Expr, row: Next<&[i64]>) -> Next<Result<i64, usize>> {
        match expr {
            Expr::Column(at) => {
                let at: usize = work(*at);
                row.get(at).copied().ok_or(at)
            }
            Expr::Sum(terms) => {
                let values: Vec<_> = terms.iter().map(|term| checked_late(term, row)).collect::<Result<_, _>>()?;
                Ok(values.iter().sum())
            }
            Expr::Count(terms) => {
                let values = terms.iter().map(|term| checked_late(term, row)).collect::<Result<Vec<_>, _>>();
                Ok(values.map_or(-1, |values| values.len() as i64))
            }
            Expr::Check(terms) => terms.iter().try_for_each(|term| check(term, row)).map(|()| 0),
        }
    }

    fn check(expr: &Expr, row: Next<&[i64]>) -> Next<Result<(), usize>> {
        checked_late(expr, row).map(drop)
    }

    pub fn checked_early(expr: &Expr, width: usize, row: Next<&[i64]>) -> Result<Next<i64>, usize> {
        match expr {
            Expr::Column(at) if *at < width => Ok(row[*at]),
            Expr::Column(at) => Err(*at),
            Expr::Sum(terms) | Expr::Count(terms) | Expr::Check(terms) => {
                let values = terms.iter().map(|term| checked_early(term, width, row)).collect::<Result<Vec<_>, _>>()?;
                Ok(values.iter().sum())
            }
        }
    }
}

#[test]
fn collecting_results_stops_at_the_first_failure_at_either_stage() {
    use sums::Expr::{Check, Column, Count, Sum};
    let columns = || vec![Column(0), Column(2), Column(1)];
    let all = Sum(vec![Count(columns()), Check(columns()), Sum(columns())]);
    assert_agrees!(sums::checked_late, [(&all), (&Count(columns())), (&Sum(columns()))], [(&[]), (&[1]), (&[1, 2, 4])]);
    let boundary = sums::checked_late::stage1(&all);
    assert_eq!(counted(|| boundary.stage2(&[1, 2, 4])), (Ok(10), 0));
    assert_eq!(sums::checked_early::stage1(&all, 3).map(|boundary| boundary.stage2(&[1, 2, 4])), Ok(21));
    assert_eq!(sums::checked_early::stage1(&all, 1).err(), Some(2));
}
