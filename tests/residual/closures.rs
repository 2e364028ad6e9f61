//! Stage-1 closures.

use crate::batch::Batch;
use staged::staged;

#[staged(residual)]
mod higher {
    use crate::world::event;
    use staged::Next;

    fn sum(terms: &[i64], x: Next<i64>, term: impl Fn(i64, Next<i64>) -> Next<i64>) -> Next<i64> {
        match terms.split_first() {
            None => next!(0),
            Some((&first, rest)) => next!(prev!(term(first, x)) + prev!(sum(rest, x, term))),
        }
    }

    pub fn weighted(terms: &[i64], x: Next<i64>, y: Next<i64>) -> Next<i64> {
        sum(terms, x, |c: i64, x: Next<i64>| if c == 0 { y } else { next!(event(hold!(c)) * prev!(x)) })
    }

    pub fn each(factors: &[i64], x: Next<i64>) -> Next<i64> {
        let mut total = next!(0_i64);
        for &factor in factors {
            let scale = |extra: i64, y: Next<i64>| next!(prev!(y) * hold!(factor + extra) + prev!(x));
            total = scale(1, scale(2, total));
        }
        total
    }
}

#[staged(residual)]
pub mod continued {
    use staged::Next;

    fn product(factors: &[i64], x: Next<i64>, then: &dyn Fn(Next<i64>) -> Next<i64>) -> Next<i64> {
        match factors.split_first() {
            None => then(x),
            Some((&factor, rest)) => product(rest, x, &|y| then(next!(prev!(y) + hold!(factor)))),
        }
    }

    pub fn run(factors: &[i64], x: Next<i64>) -> Next<i64> {
        product(factors, x, &|y| next!(prev!(y) * prev!(x)))
    }

    fn choose(
        first: bool,
        x: Next<i64>,
        f: &dyn Fn(Next<i64>) -> Next<i64>,
        g: &dyn Fn(Next<i64>) -> Next<i64>,
    ) -> Next<i64> {
        let chosen = if first { f } else { g };
        chosen(x)
    }

    /// Nothing says which copy of the closure each call is of.
    pub fn stacked(terms: &[i64], x: Next<i64>) -> Next<i64> {
        let mut steps: Vec<Box<dyn Fn(Next<i64>) -> Next<i64>>> = Vec::new();
        for &term in terms {
            let offset = next!(prev!(x) + hold!(term));
            steps.push(Box::new(move |y| next!(prev!(y) * hold!(term) + prev!(offset))));
        }
        steps.iter().rev().fold(x, |y, step| step(y))
    }

    pub fn chosen(first: bool, x: Next<i64>) -> Next<i64> {
        choose(first, x, &|y| next!(prev!(y) + prev!(x)), &|y| run(&[1, 2], y))
    }
}

#[test]
fn closures_do_what_stage_two_does() {
    let mut batch = Batch::default();
    agree!(batch, higher::weighted::stage1(&[3, 0, 5]), (2, 100));
    agree!(batch, higher::weighted::stage1(&[]), (2, 100));
    agree!(batch, higher::each::stage1(&[3, 4]), (2));
    agree!(batch, continued::run::stage1(&[1, 2, 3]), (5));
    agree!(batch, continued::chosen::stage1(true), (5));
    agree!(batch, continued::chosen::stage1(false), (5));
    agree!(batch, continued::stacked::stage1(&[2, 3, 4]), (5));
    batch.check("closures");
}

#[test]
fn each_continuation_is_written_once() {
    let source = continued::run::stage1(&(1000..1040).collect::<Vec<_>>()).residual("run");
    assert_eq!(source.matches("1017_i64").count(), 1, "{source}");
    assert!(!source.contains("match"), "{source}");
}
