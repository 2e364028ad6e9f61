//! The staged interpreter. Stage 1 takes the term apart, turns names into distances and finds what
//! each closure must capture; stage 2 sees only values.

use super::datum::{Computed, Datum};
use super::frame::Frame;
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
    let names: Vec<&str> = inputs.iter().map(|(name, _)| *name).collect();
    let code = eval::stage1(term, &scope(&names))?;
    let values: Vec<Value> = inputs.iter().map(|(_, datum)| Value::Const(datum.clone())).collect();
    let value = code.stage2(&Frame::Outermost(&values)).map_err(|fault| *fault)?;
    text::whole(&value)
}

/// The scope that goes with a [`Frame::Outermost`] of these variables.
pub fn scope<'t>(names: &[&'t str]) -> Env<&'t str> {
    names.iter().rev().copied().collect()
}

fn distance(name: &str, scope: &Env<&str>) -> Option<usize> {
    scope.iter().position(|bound| *bound == name)
}

/// Where `outer` has the variables that `function` uses, and a scope of only those.
fn captures<'t>(function: &'t Term, outer: &Env<&str>) -> (Vec<usize>, Env<&'t str>) {
    let found = function.free_variables().into_iter().filter_map(|name| Some((distance(name, outer)?, name)));
    let (distances, names): (Vec<usize>, Vec<&str>) = found.unzip();
    (distances, scope(&names))
}

#[staged(residual)]
mod split {
    use super::*;

    /// `scope` names the values in `frame`. Stage 1 fails on a variable that is not in it.
    pub fn eval<'boundary>(
        term: &Term,
        scope: &Env<&str>,
        frame: Next<&Frame<'_, 'boundary>>,
    ) -> Result<Next<Outcome<'boundary>>, Error> {
        let at: Offset = term.at;
        Ok(match &term.kind {
            Kind::Const(datum) => next!(Ok(Value::Const(hold!(datum.clone(): Datum).clone()))),
            Kind::Var(name) => {
                let distance: usize = distance(name, scope).ok_or_else(|| missing_input(name, at))?;
                next!(Ok(prev!(frame).get(hold!(distance)).clone()))
            }
            Kind::Lambda(name, body) => {
                let (distances, inner) = captures(term, scope);
                next!({
                    let captured = prev!(frame).capture(&hold!(distances: Vec<usize>));
                    Ok(Value::function(move |_, argument| {
                        let outer = captured.frame();
                        let frame = Frame::Bound(&argument, &outer);
                        prev!(eval(body, &inner.with(name), next!(&frame))?)
                    }))
                })
            }
            Kind::Apply(function, argument) => match &function.kind {
                Kind::Lambda(name, body) => next!({
                    let value = prev!(eval(argument, scope, frame)?)?;
                    prev!(eval(body, &scope.with(name), next!(&Frame::Bound(&value, prev!(frame))))?)
                }),
                _ => next!({
                    let function = prev!(eval(function, scope, frame)?)?;
                    function.apply(prev!(eval(argument, scope, frame)?)?, hold!(at))
                }),
            },
            Kind::Fix(function) => match function.two_abstractions() {
                Some((own_name, name, body)) => {
                    let (distances, inner) = captures(term, scope);
                    next!({
                        let captured = prev!(frame).capture(&hold!(distances: Vec<usize>));
                        Ok(Value::function(move |itself, argument| {
                            let outer = captured.frame();
                            let outer = Frame::Bound(itself, &outer);
                            let frame = Frame::Bound(&argument, &outer);
                            prev!(eval(body, &inner.with(own_name).with(name), next!(&frame))?)
                        }))
                    })
                }
                None => next!(prev!(eval(function, scope, frame)?)?.fix(hold!(at))),
            },
            Kind::If(test, yes, no) => next!({
                if prev!(eval(test, scope, frame)?)?.truth(hold!(at))? {
                    prev!(eval(yes, scope, frame)?)
                } else {
                    prev!(eval(no, scope, frame)?)
                }
            }),
            Kind::Unary(op, a) => next!({
                let at = hold!(at);
                let a = prev!(eval(a, scope, frame)?)?;
                Value::computed(prev!(unary(*op, next!(a.constant(at)?))), at)
            }),
            Kind::Binary(op, a, b) => next!({
                let at = hold!(at);
                let a = prev!(eval(a, scope, frame)?)?;
                let b = prev!(eval(b, scope, frame)?)?;
                let (a, b) = (a.constant(at)?, b.constant(at)?);
                Value::computed(prev!(binary(*op, next!(a), next!(b))), at)
            }),
            Kind::Lift(inner) => eval(inner, scope, frame)?,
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
