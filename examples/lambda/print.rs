//! Terms to text that parses back.

use super::datum::Datum;
use super::syntax::{spelling, Kind, Term, Time, BINARY, UNARY};
use std::fmt;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, gap) = match self.time {
            Time::Static => ("", " "),
            Time::Dynamic => ("_", " _@ "),
        };
        match &self.kind {
            Kind::Const(datum @ (Datum::Int(_) | Datum::Bool(_))) => write!(f, "{datum}"),
            Kind::Const(datum) => write!(f, "'{datum}"),
            Kind::Var(name) => f.write_str(name),
            Kind::Lambda(name, body) => write!(f, "{line}λ{name}. {body}"),
            Kind::Apply(function, argument) => match function.kind {
                Kind::Apply(..) => write!(f, "{function}{gap}{}", Operand(argument)),
                _ => write!(f, "{}{gap}{}", Operand(function), Operand(argument)),
            },
            Kind::Fix(function) => write!(f, "{line}fix {}", Operand(function)),
            Kind::If(test, yes, no) => write!(f, "{line}if {test} then {yes} else {no}"),
            Kind::Unary(op, a) => write!(f, "{line}{} {}", spelling(&UNARY, op), Operand(a)),
            Kind::Binary(op, a, b) => {
                let op = spelling(&BINARY, op);
                write!(f, "{line}{op} {} {}", Operand(a), Operand(b))
            }
            Kind::Lift(inner) => write!(f, "lift {}", Operand(inner)),
        }
    }
}

/// A term in brackets, unless it is a constant or a variable.
struct Operand<'t>(&'t Term);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.kind {
            Kind::Const(_) | Kind::Var(_) => self.0.fmt(f),
            _ => write!(f, "({})", self.0),
        }
    }
}
