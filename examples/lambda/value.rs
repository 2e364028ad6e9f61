//! Values at run time: constants and functions.

use super::datum::{Computed, Datum};
use crate::common::error::{Error, Offset};
use crate::common::stack;
use std::fmt;
use std::rc::Rc;

/// Boxed, to keep the results of the calls that succeed small.
pub type Fault = Box<Error>;
pub type Outcome<'code> = Result<Value<'code>, Fault>;
/// It is given itself too, so that it can recurse.
type Function<'code> = Rc<dyn Fn(&Value<'code>, Value<'code>) -> Outcome<'code> + 'code>;

/// A function borrows the code that it runs: a boundary, or a term.
#[derive(Clone)]
pub enum Value<'code> {
    Const(Datum),
    Function(Function<'code>),
    /// The fixed point of a function, unrolled one step whenever it is applied.
    Fixed(Function<'code>),
}

impl<'code> Value<'code> {
    pub fn function(body: impl Fn(&Self, Self) -> Outcome<'code> + 'code) -> Self {
        Value::Function(Rc::new(body))
    }

    /// The outcome of the base function at `at`.
    #[inline]
    pub fn computed(result: Computed, at: Offset) -> Outcome<'code> {
        result.map(Value::Const).map_err(|why| fault(at, why))
    }

    pub fn apply(&self, argument: Self, at: Offset) -> Outcome<'code> {
        if stack::exhausted() {
            return Err(fault(at, "the recursion is too deep".to_owned()));
        }
        match self {
            Value::Function(function) => function(self, argument),
            Value::Fixed(function) => function(self, self.clone())?.apply(argument, at),
            Value::Const(datum) => Err(fault(at, datum.is_not("a function"))),
        }
    }

    pub fn fix(self, at: Offset) -> Outcome<'code> {
        let function: Function<'code> = Rc::new(move |_, itself| self.apply(itself, at));
        let fixed = Value::Fixed(function.clone());
        function(&fixed, fixed.clone())
    }

    #[inline]
    pub fn constant(&self, at: Offset) -> Result<&Datum, Fault> {
        match self {
            Value::Const(datum) => Ok(datum),
            _ => Err(fault(at, "expected a constant, found a function".to_owned())),
        }
    }

    #[inline]
    pub fn truth(&self, at: Offset) -> Result<bool, Fault> {
        self.constant(at)?.truth().map_err(|why| fault(at, why))
    }
}

#[cold]
fn fault(at: Offset, message: String) -> Fault {
    Box::new(Error::at(at, message))
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Const(datum) => datum.fmt(f),
            Value::Function(_) | Value::Fixed(_) => f.write_str("<function>"),
        }
    }
}
