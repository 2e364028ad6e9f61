//! The staged sampler. Stage 1 simplifies the program, takes it apart and gives each variable a
//! slot; stage 2 draws one weighted sample, or `None` if the run is rejected.

use super::heap::ill_typed;
use super::particle::Particle;
use super::simplify::simplify;
use super::syntax::{Binary, Kind, Measure, Name, Side, Term, Unary};
use super::value::{Suspended, Value};
use crate::common::error::Offset;
use staged::{staged, Next};
use std::rc::Rc;

pub use split::{draw, sampler, value};

#[staged(unsplit)]
mod split {
    use super::*;

    /// `inputs` names the particle's first values. `program` must be well typed with them.
    pub fn sampler(program: &Rc<Term>, inputs: &[Name], particle: Next<&mut Particle>) -> Next<Option<Value>> {
        let simplified = simplify(program).unwrap_or_else(|_| program.clone());
        draw(&simplified, &mut inputs.to_vec(), particle)
    }

    /// Samples a term of type `m α` as it stands.
    pub fn draw(term: &Rc<Term>, scope: &mut Vec<Name>, particle: Next<&mut Particle>) -> Next<Option<Value>> {
        let Kind::Measure(measure) = &term.kind else {
            return next!({
                let measure = prev!(value(term, scope, next!(&prev!(particle).values)));
                resume(&measure, prev!(particle))
            });
        };
        match measure {
            Measure::Lebesgue => next!(Some(Value::Real(prev!(particle).lebesgue()))),
            Measure::Dirac(point) => {
                next!(Some(prev!(value(point, scope, next!(&prev!(particle).values)))))
            }
            Measure::Sum(parts) if parts.is_empty() => next!(None),
            Measure::Sum(parts) => {
                let index = next!(prev!(particle).choose(hold!(parts.len())));
                alternative(parts, scope, index, particle)
            }
            Measure::Bind(name, first, rest) => {
                let drawn = next!(prev!(draw(first, scope, particle))?);
                bind(name, drawn, rest, scope, particle)
            }
            Measure::Guard(side, name, sum, rest) => {
                let sum = value(sum, scope, next!(&prev!(particle).values));
                let inside = next!(prev!(sum).take_out(hold!(*side: Side))?);
                bind(name, inside, rest, scope, particle)
            }
            Measure::Weight(factor, rest) => {
                let at: Offset = term.at;
                let factor = real(factor, scope, next!(&prev!(particle).values));
                next!(prev!(particle).scale(prev!(factor), hold!(at))?);
                draw(rest, scope, particle)
            }
        }
    }

    fn bind(
        name: &Name,
        bound: Next<Value>,
        rest: &Rc<Term>,
        scope: &mut Vec<Name>,
        particle: Next<&mut Particle>,
    ) -> Next<Option<Value>> {
        next!(prev!(particle).bind(hold!(scope.len()), prev!(bound)));
        scope.push(name.clone());
        let outcome = draw(rest, scope, particle);
        scope.pop();
        outcome
    }

    /// Samples `parts[index]`. Split, this is a binary search.
    fn alternative(
        parts: &[Rc<Term>],
        scope: &mut Vec<Name>,
        index: Next<usize>,
        particle: Next<&mut Particle>,
    ) -> Next<Option<Value>> {
        if let [only] = parts {
            return draw(only, scope, particle);
        }
        let (low, high) = parts.split_at(parts.len() / 2);
        next!(match prev!(index).checked_sub(hold!(low.len())) {
            None => prev!(alternative(low, scope, index, particle)),
            Some(rest) => prev!(alternative(high, scope, next!(rest), particle)),
        })
    }

    /// Evaluates a term of any type.
    pub fn value(term: &Rc<Term>, scope: &[Name], values: Next<&[Value]>) -> Next<Value> {
        match &term.kind {
            Kind::Var(name) => next!(prev!(values)[hold!(slot(name, scope): usize)].clone()),
            Kind::Unit => next!(Value::Unit),
            Kind::Pair(a, b) => {
                let (a, b) = (value(a, scope, values), value(b, scope, values));
                next!(Value::Pair(Rc::new((prev!(a), prev!(b)))))
            }
            Kind::Project(side, pair) => {
                next!(prev!(value(pair, scope, values)).project(hold!(*side: Side)).clone())
            }
            Kind::Inject(side, inner) => {
                let inner = value(inner, scope, values);
                next!(Value::Inject(hold!(*side: Side), Rc::new(prev!(inner))))
            }
            Kind::Real(_) | Kind::Unary(..) | Kind::Binary(..) => {
                next!(Value::Real(prev!(real(term, scope, values))))
            }
            Kind::Less(a, b) => {
                let (a, b) = (real(a, scope, values), real(b, scope, values));
                next!(Value::Truth(Side::of(prev!(a) < prev!(b))))
            }
            Kind::Measure(_) => next!(Value::Measure(Rc::new(Suspended {
                term: hold!(term.clone()).clone(),
                scope: hold!(scope.to_vec()).clone(),
                values: prev!(values)[..hold!(scope.len())].to_vec(),
            }))),
        }
    }

    /// Evaluates a term of type `real`, with no `Value` in between.
    fn real(term: &Rc<Term>, scope: &[Name], values: Next<&[Value]>) -> Next<f64> {
        match &term.kind {
            Kind::Real(r) => hold!(*r),
            Kind::Var(name) => next!(prev!(values)[hold!(slot(name, scope): usize)].real()),
            Kind::Unary(op, a) => {
                let a = real(a, scope, values);
                match op {
                    Unary::Negate => next!(-prev!(a)),
                    Unary::Reciprocal => next!(prev!(a).recip()),
                    Unary::Exp => next!(prev!(a).exp()),
                    Unary::Log => next!(prev!(a).ln()),
                }
            }
            Kind::Binary(op, a, b) => {
                let (a, b) = (real(a, scope, values), real(b, scope, values));
                match op {
                    Binary::Add => next!(prev!(a) + prev!(b)),
                    Binary::Multiply => next!(prev!(a) * prev!(b)),
                }
            }
            Kind::Project(..) => next!(prev!(value(term, scope, values)).real()),
            _ => unreachable!("no other term has type `real`"),
        }
    }
}

fn slot(name: &Name, scope: &[Name]) -> usize {
    (scope.iter().rposition(|bound| bound == name)).unwrap_or_else(|| ill_typed())
}

/// Samples a measure that is known only now, so it runs unsplit. A simplified program gets here
/// only for a measure that is one of its inputs.
fn resume(measure: &Value, particle: &mut Particle) -> Option<Value> {
    let Value::Measure(suspended) = measure else { ill_typed() };
    let outer = std::mem::replace(&mut particle.values, suspended.values.clone());
    let outcome = draw(&suspended.term, &mut suspended.scope.clone(), particle);
    particle.values = outer;
    outcome
}
