//! The interpreter in one stage, which the tests and the benchmark compare the split one with.
//!
//! It is written out because closures that borrow `'boundary` have no `unsplit` form: these borrow
//! the term instead. They share the whole environment, as it would be slow to find their free
//! variables each time.

use super::interpret::{binary, unary};
use super::syntax::{Kind, Term};
use super::value::{Outcome, Value};
use crate::common::arguments::missing_input;
use crate::common::env::Env;

pub fn eval<'t>(term: &'t Term, env: &Env<(&'t str, Value<'t>)>) -> Outcome<'t> {
    let at = term.at;
    match &term.kind {
        Kind::Const(datum) => Ok(Value::Const(datum.clone())),
        Kind::Var(name) => (env.find(name).cloned()).ok_or_else(|| missing_input(name, at).into()),
        Kind::Lambda(name, body) => {
            let outer = env.clone();
            Ok(Value::function(move |_, argument| eval(body, &outer.with((name, argument)))))
        }
        Kind::Apply(function, argument) => match &function.kind {
            Kind::Lambda(name, body) => eval(body, &env.with((name, eval(argument, env)?))),
            _ => eval(function, env)?.apply(eval(argument, env)?, at),
        },
        Kind::Fix(function) => match function.two_abstractions() {
            Some((own_name, name, body)) => {
                let outer = env.clone();
                Ok(Value::function(move |itself, argument| {
                    eval(body, &outer.with((own_name, itself.clone())).with((name, argument)))
                }))
            }
            None => eval(function, env)?.fix(at),
        },
        Kind::If(test, yes, no) => {
            let taken = if eval(test, env)?.truth(at)? { yes } else { no };
            eval(taken, env)
        }
        Kind::Unary(op, a) => Value::computed(unary(*op, eval(a, env)?.constant(at)?), at),
        Kind::Binary(op, a, b) => {
            let (a, b) = (eval(a, env)?, eval(b, env)?);
            Value::computed(binary(*op, a.constant(at)?, b.constant(at)?), at)
        }
        Kind::Lift(inner) => eval(inner, env),
    }
}
