//! What ends a whole search.

use super::operator::Operator;
use crate::common::error::Offset;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The place is in the program's text, whether or not it has been specialised.
    At(Offset, Misuse),
    OutOfSteps,
    OutOfMemory {
        cells: usize,
    },
}

/// The language has no type checker, so these show only when a program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misuse {
    NotANumber(Operator),
    FreeOperand(Operator),
    Arithmetic(Operator),
    NotAFunction,
}

impl Fault {
    pub fn place(self) -> Option<Offset> {
        match self {
            Fault::At(at, _) => Some(at),
            Fault::OutOfSteps | Fault::OutOfMemory { .. } => None,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::At(_, misuse) => misuse.fmt(out),
            Fault::OutOfSteps => write!(out, "the search has used all its steps; `--steps=N` gives it more"),
            Fault::OutOfMemory { cells } => {
                write!(out, "one branch of the search needs more than {cells} cells; it may never end")
            }
        }
    }
}

impl fmt::Display for Misuse {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Misuse::NotANumber(op) => write!(out, "an operand of `{}` is not a number", op.name()),
            Misuse::FreeOperand(op) => {
                write!(out, "an operand of `{}` is a free variable; bind it with `case` first", op.name())
            }
            Misuse::Arithmetic(op @ (Operator::Divide | Operator::Modulo)) => {
                write!(out, "`{}` divides by zero or overflows 64 bits", op.name())
            }
            Misuse::Arithmetic(op) => write!(out, "`{}` overflows 64 bits", op.name()),
            Misuse::NotAFunction => write!(out, "this is given an argument, but is not a function"),
        }
    }
}
