//! Terms to text that parses back.

use super::syntax::{Binary, Kind, Measure, Term, Unary};
use std::fmt;

/// How tightly a term's outermost operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Statement,
    Alternatives,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

fn level(term: &Term) -> Level {
    match &term.kind {
        Kind::Real(r) if r.is_sign_negative() => Level::Prefix,
        Kind::Var(_) | Kind::Unit | Kind::Real(_) | Kind::Pair(..) => Level::Atom,
        Kind::Project(..) | Kind::Inject(..) | Kind::Unary(..) => Level::Prefix,
        Kind::Binary(Binary::Multiply, ..) => Level::Product,
        Kind::Binary(Binary::Add, ..) => Level::Sum,
        Kind::Less(..) => Level::Comparison,
        Kind::Measure(measure) => match measure {
            Measure::Sum(parts) if !parts.is_empty() => Level::Alternatives,
            Measure::Sum(_) | Measure::Lebesgue => Level::Atom,
            Measure::Dirac(_) => Level::Prefix,
            Measure::Bind(..) | Measure::Guard(..) | Measure::Weight(..) => Level::Statement,
        },
    }
}

/// A term where the grammar wants the given level: in brackets if it binds more loosely.
struct At<'t>(Level, &'t Term);

impl fmt::Display for At<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let At(wanted, term) = *self;
        if level(term) < wanted {
            write!(f, "({term})")
        } else {
            term.fmt(f)
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let atom = |term| At(Level::Atom, term);
        match &self.kind {
            Kind::Var(name) => f.write_str(name),
            Kind::Unit => f.write_str("()"),
            Kind::Pair(a, b) => write!(f, "({a}, {b})"),
            Kind::Project(side, a) => write!(f, "{} {}", side.pick("fst", "snd"), atom(a)),
            Kind::Inject(side, a) => write!(f, "{} {}", side.pick("inl", "inr"), atom(a)),
            // Folding constants can give numbers that have no numeral.
            Kind::Real(r) if r.is_nan() => f.write_str("(log (-1))"),
            Kind::Real(r) if r.is_infinite() => write!(f, "({} / 0)", r.signum()),
            Kind::Real(r) => f.write_str(format!("{r:?}").trim_end_matches(".0")),
            Kind::Unary(Unary::Negate, a) => write!(f, "-{}", atom(a)),
            Kind::Unary(Unary::Reciprocal, a) => write!(f, "recip {}", atom(a)),
            Kind::Unary(Unary::Exp, a) => write!(f, "exp {}", atom(a)),
            Kind::Unary(Unary::Log, a) => write!(f, "log {}", atom(a)),
            Kind::Binary(Binary::Add, a, b) => {
                write!(f, "{} + {}", At(Level::Sum, a), At(Level::Product, b))
            }
            Kind::Binary(Binary::Multiply, a, b) => {
                write!(f, "{} * {}", At(Level::Product, a), At(Level::Prefix, b))
            }
            Kind::Less(a, b) => write!(f, "{} < {}", At(Level::Sum, a), At(Level::Sum, b)),
            Kind::Measure(measure) => measure.fmt(f),
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clause = |term| At(Level::Alternatives, term);
        match self {
            Measure::Lebesgue => f.write_str("lebesgue"),
            Measure::Dirac(a) => write!(f, "dirac {}", At(Level::Atom, a)),
            Measure::Sum(parts) if parts.is_empty() => f.write_str("zero"),
            Measure::Sum(parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
                let sign = if index == 0 { "" } else { " <+> " };
                write!(f, "{sign}{}", At(Level::Comparison, part))
            }),
            Measure::Bind(name, a, rest) => write!(f, "{name} <- {}; {rest}", clause(a)),
            Measure::Guard(side, name, a, rest) => {
                let side = side.pick("inl", "inr");
                write!(f, "let {side} {name} = {}; {rest}", clause(a))
            }
            Measure::Weight(a, rest) => write!(f, "weight {}; {rest}", clause(a)),
        }
    }
}
