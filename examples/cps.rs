//! An interpreter in continuation-passing style splits, closures and all.
//!
//! Each continuation says what to do with a value. A division by zero gives up by not calling it,
//! so no step has to test whether an earlier one failed.

use interpreter::{run, Expr};
use staged::staged;

#[staged(unsplit)]
mod interpreter {
    use staged::Next;

    pub enum Expr {
        Number(i64),
        Input,
        Add(Box<Expr>, Box<Expr>),
        Div(Box<Expr>, Box<Expr>),
    }

    /// The value of `expr`, or `None` if it divides by zero or overflows.
    pub fn run(expr: &Expr, input: Next<i64>) -> Next<Option<i64>> {
        eval(expr, input, &|value| next!(Some(prev!(value))))
    }

    fn eval(expr: &Expr, input: Next<i64>, then: &dyn Fn(Next<i64>) -> Next<Option<i64>>) -> Next<Option<i64>> {
        match expr {
            Expr::Number(number) => then(hold!(*number)),
            Expr::Input => then(input),
            Expr::Add(a, b) => {
                eval(a, input, &|a| eval(b, input, &|b| or_give_up(next!(prev!(a).checked_add(prev!(b))), then)))
            }
            Expr::Div(a, b) => {
                eval(a, input, &|a| eval(b, input, &|b| or_give_up(next!(prev!(a).checked_div(prev!(b))), then)))
            }
        }
    }

    fn or_give_up(outcome: Next<Option<i64>>, then: &dyn Fn(Next<i64>) -> Next<Option<i64>>) -> Next<Option<i64>> {
        next!(match prev!(outcome) {
            Some(value) => prev!(then(next!(value))),
            None => None,
        })
    }
}

/// `1 + 60 / (input + -2)`
fn sample() -> Expr {
    use Expr::{Add, Div, Input, Number};
    let divisor = Add(Input.into(), Number(-2).into());
    Add(Number(1).into(), Div(Number(60).into(), divisor.into()).into())
}

fn main() {
    let program = run::stage1(&sample());
    for input in 0..=5 {
        println!("1 + 60 / ({input} - 2) = {:?}", program.stage2(input));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_reach_the_last_continuation() {
        let program = run::stage1(&sample());
        for input in [-4, 0, 3, 14] {
            assert_eq!(program.stage2(input), Some(1 + 60 / (input - 2)));
            assert_eq!(run(&sample(), input), Some(1 + 60 / (input - 2)));
        }
    }

    #[test]
    fn a_failed_step_skips_the_rest() {
        let program = run::stage1(&sample());
        assert_eq!(program.stage2(2), None);
        assert_eq!(program.stage2(i64::MIN), None);
    }
}
