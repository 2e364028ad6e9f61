//! The values that the sampler computes.

use super::heap::ill_typed;
use super::syntax::{Name, Side, Term};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Value {
    Unit,
    Real(f64),
    Pair(Rc<(Value, Value)>),
    /// `inl ()` or `inr ()`, as a comparison gives it.
    Truth(Side),
    Inject(Side, Rc<Value>),
    Measure(Rc<Suspended>),
}

/// A measure used as a value, with the variables that were in scope.
#[derive(Debug)]
pub struct Suspended {
    pub term: Rc<Term>,
    pub scope: Vec<Name>,
    pub values: Vec<Value>,
}

impl Value {
    #[inline]
    pub fn real(&self) -> f64 {
        match self {
            Value::Real(r) => *r,
            _ => ill_typed(),
        }
    }

    pub fn project(&self, side: Side) -> &Value {
        match self {
            Value::Pair(pair) => side.pick(&pair.0, &pair.1),
            _ => ill_typed(),
        }
    }

    /// What is inside a sum, if it is on that side.
    #[inline]
    pub fn take_out(&self, side: Side) -> Option<Value> {
        match self {
            Value::Truth(found) => (*found == side).then_some(Value::Unit),
            Value::Inject(found, inner) => (*found == side).then(|| Value::clone(inner)),
            _ => ill_typed(),
        }
    }
}
