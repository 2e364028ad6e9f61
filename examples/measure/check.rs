//! The type system of Figure 1. Terms carry no types, so they are inferred.

use super::syntax::{Kind, Measure, Term};
use crate::common::arguments::missing_input;
use crate::common::env::Env;
use crate::common::error::Error;
use crate::common::unify::{Constructor, Type, Types};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Unit,
    Real,
    Product,
    Sum,
    Measure,
}

impl Constructor for Shape {
    fn show(self, arguments: &[String]) -> String {
        match self {
            Shape::Unit => "unit".to_owned(),
            Shape::Real => "real".to_owned(),
            Shape::Product => arguments.join(" * "),
            Shape::Sum => arguments.join(" + "),
            Shape::Measure => format!("m {}", arguments.concat()),
        }
    }
}

/// Checks that `program` is a measure, and returns its type. A free variable has the type of its
/// input, or with none, whatever type its uses need.
pub fn program(program: &Term, inputs: &[(&str, Rc<Term>)]) -> Result<String, Error> {
    let mut checker = Checker(Types::new());
    let free = program.free_variables().into_iter();
    let mut env: Env<_> = free.map(|name| (name, checker.0.unknown())).collect();
    for (name, input) in inputs {
        env = env.with((name, checker.infer(input, &Env::default())?));
    }
    let outcome = checker.outcome(program, &env)?;
    let whole = checker.0.known(Shape::Measure, &[outcome]);
    Ok(checker.0.show(whole))
}

/// Checks that `term` is closed and has some type.
pub fn input(term: &Term) -> Result<(), Error> {
    Checker(Types::new()).infer(term, &Env::default()).map(drop)
}

type Assumptions<'t> = Env<(&'t str, Type)>;

struct Checker(Types<Shape>);

impl Checker {
    fn expect(&mut self, term: &Term, ty: Type, env: &Assumptions<'_>) -> Result<(), Error> {
        let found = self.infer(term, env)?;
        (self.0.unify(ty, found)).map_err(|why| Error::at(term.at, why))
    }

    /// Checks that `term` has the given shape, and returns the types inside it.
    fn parts<const N: usize>(&mut self, term: &Term, shape: Shape, env: &Assumptions<'_>) -> Result<[Type; N], Error> {
        let parts = [(); N].map(|()| self.0.unknown());
        let whole = self.0.known(shape, &parts);
        self.expect(term, whole, env)?;
        Ok(parts)
    }

    fn real(&mut self, term: &Term, env: &Assumptions<'_>) -> Result<(), Error> {
        self.parts(term, Shape::Real, env).map(|[]| ())
    }

    /// The `α` of a term of type `m α`.
    fn outcome(&mut self, term: &Term, env: &Assumptions<'_>) -> Result<Type, Error> {
        self.parts(term, Shape::Measure, env).map(|[outcome]| outcome)
    }

    fn infer(&mut self, term: &Term, env: &Assumptions<'_>) -> Result<Type, Error> {
        let (shape, parts) = match &term.kind {
            Kind::Var(name) => {
                return (env.find(name).copied()).ok_or_else(|| missing_input(name, term.at));
            }
            Kind::Project(side, pair) => {
                let [first, second] = self.parts(pair, Shape::Product, env)?;
                return Ok(side.pick(first, second));
            }
            Kind::Unit => (Shape::Unit, vec![]),
            Kind::Pair(a, b) => (Shape::Product, vec![self.infer(a, env)?, self.infer(b, env)?]),
            Kind::Inject(side, inner) => {
                let (this, other) = (self.infer(inner, env)?, self.0.unknown());
                (Shape::Sum, side.pick(vec![this, other], vec![other, this]))
            }
            Kind::Real(_) => (Shape::Real, vec![]),
            Kind::Unary(_, a) => {
                self.real(a, env)?;
                (Shape::Real, vec![])
            }
            Kind::Binary(_, a, b) => {
                self.real(a, env)?;
                self.real(b, env)?;
                (Shape::Real, vec![])
            }
            Kind::Less(a, b) => {
                self.real(a, env)?;
                self.real(b, env)?;
                (Shape::Sum, vec![self.0.known(Shape::Unit, &[]); 2])
            }
            Kind::Measure(measure) => (Shape::Measure, vec![self.measure(measure, env)?]),
        };
        Ok(self.0.known(shape, &parts))
    }

    fn measure(&mut self, measure: &Measure, env: &Assumptions<'_>) -> Result<Type, Error> {
        match measure {
            Measure::Lebesgue => Ok(self.0.known(Shape::Real, &[])),
            Measure::Dirac(point) => self.infer(point, env),
            Measure::Sum(parts) => {
                let outcome = self.0.unknown();
                let each = self.0.known(Shape::Measure, &[outcome]);
                (parts.iter()).try_for_each(|part| self.expect(part, each, env))?;
                Ok(outcome)
            }
            Measure::Bind(name, first, rest) => {
                let drawn = self.outcome(first, env)?;
                self.outcome(rest, &env.with((name, drawn)))
            }
            Measure::Guard(side, name, sum, rest) => {
                let [left, right] = self.parts(sum, Shape::Sum, env)?;
                self.outcome(rest, &env.with((name, side.pick(left, right))))
            }
            Measure::Weight(factor, rest) => {
                self.real(factor, env)?;
                self.outcome(rest, env)
            }
        }
    }
}
