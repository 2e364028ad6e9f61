//! The terms of the paper's Figure 1.

use crate::common::env::Env;
use crate::common::error::Offset;
use std::rc::Rc;

pub type Name = Rc<str>;

#[derive(Debug)]
pub struct Term {
    pub at: Offset,
    pub kind: Kind,
}

#[derive(Debug)]
pub enum Kind {
    Var(Name),
    Unit,
    Pair(Rc<Term>, Rc<Term>),
    /// `fst` or `snd`.
    Project(Side, Rc<Term>),
    /// `inl` or `inr`.
    Inject(Side, Rc<Term>),
    Real(f64),
    Unary(Unary, Rc<Term>),
    Binary(Binary, Rc<Term>, Rc<Term>),
    /// `inl ()` if the first is less than the second, and `inr ()` if not.
    Less(Rc<Term>, Rc<Term>),
    Measure(Measure),
}

#[derive(Debug)]
pub enum Measure {
    Lebesgue,
    Dirac(Rc<Term>),
    /// The sum of any number of measures. The sum of none is `zero`.
    Sum(Vec<Rc<Term>>),
    /// `x <- measure; rest`
    Bind(Name, Rc<Term>, Rc<Term>),
    /// `let inl x = sum; rest`, which is `zero` if `sum` is on the other side.
    Guard(Side, Name, Rc<Term>, Rc<Term>),
    /// `weight factor; rest`
    Weight(Rc<Term>, Rc<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Reciprocal,
    Exp,
    Log,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Multiply,
}

impl Side {
    /// The side of `unit + unit` that stands for a truth value.
    pub fn of(truth: bool) -> Side {
        if truth {
            Side::Left
        } else {
            Side::Right
        }
    }

    pub fn pick<T>(self, left: T, right: T) -> T {
        match self {
            Side::Left => left,
            Side::Right => right,
        }
    }
}

impl Unary {
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Negate => -x,
            Unary::Reciprocal => x.recip(),
            Unary::Exp => x.exp(),
            Unary::Log => x.ln(),
        }
    }
}

impl Binary {
    pub fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Binary::Add => x + y,
            Binary::Multiply => x * y,
        }
    }
}

impl Term {
    pub fn new(at: Offset, kind: Kind) -> Rc<Term> {
        Rc::new(Term { at, kind })
    }

    pub fn measure(at: Offset, measure: Measure) -> Rc<Term> {
        Term::new(at, Kind::Measure(measure))
    }

    pub fn zero(at: Offset) -> Rc<Term> {
        Term::measure(at, Measure::Sum(Vec::new()))
    }

    pub fn is_zero(&self) -> bool {
        matches!(&self.kind, Kind::Measure(Measure::Sum(parts)) if parts.is_empty())
    }

    /// The measure after `name <- dirac input` for each input.
    pub fn given(self: &Rc<Self>, inputs: &[(&str, Rc<Term>)]) -> Rc<Term> {
        inputs.iter().fold(self.clone(), |rest, (name, input)| {
            let point = Term::measure(self.at, Measure::Dirac(input.clone()));
            Term::measure(self.at, Measure::Bind((*name).into(), point, rest))
        })
    }

    pub fn free_variables(&self) -> Vec<&str> {
        self.first_uses().into_iter().map(|(name, _)| name).collect()
    }

    /// Where each free variable is first used.
    pub fn first_uses(&self) -> Vec<(&str, Offset)> {
        let mut free = Vec::new();
        self.collect_free(&Env::default(), &mut free);
        free
    }

    fn collect_free<'t>(&'t self, bound: &Env<&'t str>, free: &mut Vec<(&'t str, Offset)>) {
        let mut visit = |part: &'t Term| part.collect_free(bound, free);
        match &self.kind {
            Kind::Var(name) => {
                let earlier = free.iter().map(|(earlier, _)| earlier);
                if !bound.iter().chain(earlier).any(|seen| **seen == **name) {
                    free.push((name, self.at));
                }
            }
            Kind::Unit | Kind::Real(_) | Kind::Measure(Measure::Lebesgue) => {}
            Kind::Project(_, a) | Kind::Inject(_, a) | Kind::Unary(_, a) | Kind::Measure(Measure::Dirac(a)) => visit(a),
            Kind::Pair(a, b) | Kind::Binary(_, a, b) | Kind::Less(a, b) | Kind::Measure(Measure::Weight(a, b)) => {
                visit(a);
                visit(b);
            }
            Kind::Measure(Measure::Sum(parts)) => parts.iter().for_each(|part| visit(part)),
            Kind::Measure(Measure::Bind(name, a, rest) | Measure::Guard(_, name, a, rest)) => {
                visit(a);
                rest.collect_free(&bound.with(name), free);
            }
        }
    }
}
