//! The staged interpreter. Stage 1 takes the term apart and turns names into distances; stage 2
//! sees only values.

use super::datum::{Computed, Datum};
use super::syntax::{Binary, Kind, Term, Unary};
use super::text;
use super::value::{Outcome, Value};
use crate::common::arguments::missing_input;
use crate::common::env::Env;
use crate::common::error::{Error, Offset};
use staged::{staged, Next};

pub use split::{binary, eval, unary};

/// Runs a term through both stages, and prints its value.
pub fn run(term: &Term, inputs: &[(&str, Datum)]) -> Result<String, Error> {
    let code = eval::stage1(term, &inputs.iter().map(|(name, _)| *name).collect())?;
    let values = inputs.iter().map(|(_, datum)| Value::Const(datum.clone()));
    let value = code.stage2(&values.collect()).map_err(|fault| *fault)?;
    text::whole(&value)
}

#[staged]
mod split {
    use super::*;

    /// `scope` names the values in `env`. Stage 1 fails on a variable that is not in it.
    pub fn eval<'boundary>(
        term: &Term,
        scope: &Env<&str>,
        env: Next<&Env<Value<'boundary>>>,
    ) -> Result<Next<Outcome<'boundary>>, Error> {
        let at: Offset = term.at;
        Ok(match &term.kind {
            Kind::Const(datum) => next!(Ok(Value::Const(hold!(datum.clone(): Datum).clone()))),
            Kind::Var(name) => {
                let found = scope.iter().position(|bound| **bound == **name);
                let distance: usize = found.ok_or_else(|| missing_input(name, at))?;
                next!(Ok(prev!(env).get(hold!(distance)).clone()))
            }
            Kind::Lambda(name, body) => next!({
                let outer = prev!(env).clone();
                Ok(Value::function(move |argument| {
                    let inner = outer.with(argument);
                    prev!(eval(body, &scope.with(name), next!(&inner))?)
                }))
            }),
            Kind::Apply(function, argument) => next!({
                let function = prev!(eval(function, scope, env)?)?;
                function.apply(prev!(eval(argument, scope, env)?)?, hold!(at))
            }),
            Kind::Fix(function) => next!(prev!(eval(function, scope, env)?)?.fix(hold!(at))),
            Kind::If(test, yes, no) => next!({
                if prev!(eval(test, scope, env)?)?.truth(hold!(at))? {
                    prev!(eval(yes, scope, env)?)
                } else {
                    prev!(eval(no, scope, env)?)
                }
            }),
            Kind::Unary(op, a) => next!({
                let at = hold!(at);
                let a = prev!(eval(a, scope, env)?)?;
                Value::computed(prev!(unary(*op, next!(a.constant(at)?))), at)
            }),
            Kind::Binary(op, a, b) => next!({
                let at = hold!(at);
                let a = prev!(eval(a, scope, env)?)?;
                let b = prev!(eval(b, scope, env)?)?;
                let (a, b) = (a.constant(at)?, b.constant(at)?);
                Value::computed(prev!(binary(*op, next!(a), next!(b))), at)
            }),
            Kind::Lift(inner) => eval(inner, scope, env)?,
        })
    }

    #[staged(unsplit)]
    #[inline]
    pub fn unary(op: Unary, a: Next<&Datum>) -> Next<Computed> {
        match op {
            Unary::Car => next!(prev!(a).pair().map(|pair| pair.car.clone())),
            Unary::Cdr => next!(prev!(a).pair().map(|pair| pair.cdr.clone())),
            Unary::IsNull => next!(Ok(Datum::Bool(matches!(prev!(a), Datum::Nil)))),
            Unary::IsPair => next!(Ok(Datum::Bool(matches!(prev!(a), Datum::Pair(_))))),
            Unary::Error => next!(prev!(a).give_up()),
        }
    }

    #[staged(unsplit)]
    #[inline]
    pub fn binary(op: Binary, a: Next<&Datum>, b: Next<&Datum>) -> Next<Computed> {
        match op {
            Binary::Add => next!(prev!(a).arithmetic(prev!(b), i64::checked_add)),
            Binary::Subtract => next!(prev!(a).arithmetic(prev!(b), i64::checked_sub)),
            Binary::Multiply => next!(prev!(a).arithmetic(prev!(b), i64::checked_mul)),
            Binary::Divide => next!(prev!(a).arithmetic(prev!(b), i64::checked_div)),
            Binary::Remainder => next!(prev!(a).arithmetic(prev!(b), i64::checked_rem)),
            Binary::Less => next!(prev!(a).less(prev!(b))),
            Binary::Equal => next!(Ok(Datum::Bool(prev!(a) == prev!(b)))),
            Binary::Cons => next!(Ok(Datum::cons(prev!(a).clone(), prev!(b).clone()))),
        }
    }
}
